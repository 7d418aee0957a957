package esrp.proxy.gis.file;

import static esrp.proxy.gis.Drawing.SOS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import esrp.codec.location.Point;
import esrp.lost.mapping.LocalBoundaries;
import esrp.proxy.gis.Drawing;
import esrp.proxy.gis.MapFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locationtech.jts.io.ParseException;
import org.locationtech.jts.io.WKBWriter;
import org.locationtech.jts.io.WKTReader;

class DeliveredFilesTest {
    private static final Point INSIDE = Point.of(30.2, -97.2);

    @TempDir
    Path folder;

    @Test
    void aGeoPackageIsKnownByItsContentAndAResponderNeverTakesAnSosCall() throws Exception {
        LocalBoundaries map = read(geoPackage("odd name?#%20.geojson"));

        assertThat(map.find(SOS, INSIDE).displayName()).isEqualTo("County");
        assertThat(map.find("urn:emergency:service:responder.fire", INSIDE).displayName())
                .isEqualTo("Station");
        assertThat(map.warnings())
                .map(warning -> warning.replaceFirst(".*geojson: ", ""))
                .containsExactly(
                        "FirePolygon, feature 1 (Station): a responder's area cannot serve urn:service:sos, so it serves"
                                + " urn:emergency:service:responder.fire; it is repaired",
                        "PsapPolygon, feature 2 (Torn): its geometry is damaged, or has curves; the feature is left out");
    }

    @Test
    void aZipArchiveIsSearchedForMaps() throws Exception {
        Path archive = zip("delivery", "2030/county.gpkg", Files.readAllBytes(geoPackage("county.gpkg")));

        assertThat(read(archive).find(SOS, INSIDE).source()).isEqualTo("county.gpkg");
    }

    @Test
    void aFileThatCannotBeUsedIsRefusedWithItsCause() throws Exception {
        byte[] whole = Files.readAllBytes(geoPackage("whole.gpkg"));
        byte[] zipped = Files.readAllBytes(zip("whole.zip", "whole.gpkg", whole));

        refused(
                Files.write(folder.resolve("cut.gpkg"), Arrays.copyOf(whole, whole.length / 2)),
                "damaged or cut short");
        refused(
                Files.write(folder.resolve("cut.zip"), Arrays.copyOf(zipped, zipped.length / 2)),
                "damaged or cut short");
        refused(zip("escape.zip", "../escaped.gpkg", whole), "leads out of it");
        refused(Files.write(folder.resolve("picture.png"), new byte[] {1, 2, 3}), "is not, and does not hold, GeoJSON");
        refused(Files.writeString(folder.resolve("map.kml"), "<kml/>"), "is not, and does not hold, GeoJSON");
        refused(Files.write(folder.resolve("lone.shp"), new byte[] {0, 0, 39, 10}), "needs its .dbf");
        refused(
                new Drawing().point(-97, "St_Name=Main").write(folder.resolve("points.json")),
                "has no features that are service areas");
    }

    @Test
    void oneFileOfSeveralThatGivesNothingRefusesThemAll() throws IOException {
        Path good = Drawing.westAndEast().write(folder.resolve("good.json"));
        Path bad = new Drawing().box(1, 1, 2, 2, "ServiceURI=none").write(folder.resolve("bad.json"));

        assertThatIOException()
                .isThrownBy(() -> read(good, bad))
                .withMessageContaining("bad.json: feature 1: \"none\" is not");
    }

    private void refused(Path file, String cause) {
        assertThatIOException().isThrownBy(() -> read(file)).withMessageContainingAll(file.toString(), cause);
    }

    private LocalBoundaries read(Path... files) throws IOException {
        return new MapFolder(folder.resolve("state"), doing -> {}).read(List.of(files));
    }

    private Path zip(String name, String entry, byte[] content) throws IOException {
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(folder.resolve(name)))) {
            zip.putNextEntry(new ZipEntry("README.txt"));
            zip.write("For the 911 board.".getBytes(UTF_8));
            zip.putNextEntry(new ZipEntry(entry));
            zip.write(content);
        }
        return folder.resolve(name);
    }

    private Path geoPackage(String name) throws IOException, SQLException, ParseException {
        Path draft = folder.resolve("draft");
        try (Connection database = DriverManager.getConnection("jdbc:sqlite:" + draft);
                Statement sql = database.createStatement()) {
            sql.executeUpdate("""
                    CREATE TABLE gpkg_spatial_ref_sys (srs_id, definition);
                    CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id);
                    INSERT INTO gpkg_geometry_columns VALUES
                      ('PsapPolygon', 'g', 'POLYGON', 4326), ('FirePolygon', 'g', 'POLYGON', 4269);
                    CREATE TABLE PsapPolygon (g, SERVICEURI, ServiceURN, DsplayName, Expire);
                    INSERT INTO PsapPolygon VALUES
                      (%s, 'sip:county@psap.test', 'urn:emergency:service:sos.psap', 'County', NULL),
                      (x'47500001', 'sip:torn@psap.test', NULL, 'Torn', NULL),
                      (%s, 'sip:closed@psap.test', NULL, 'Closed', '2020-01-01T00:00:00Z');
                    CREATE TABLE FirePolygon (g, ServiceURI, ServiceURN, DsplayName);
                    INSERT INTO FirePolygon VALUES (%2$s, 'sip:fire@psap.test', 'urn:service:sos', 'Station')
                    """.formatted(blob(31), blob(30.5)));
        }
        return Files.move(draft, folder.resolve(name));
    }

    private static String blob(double north) throws ParseException {
        var triangle = new WKTReader().read("POLYGON ((-98 30, -97 30, -97 " + north + ", -98 30))");
        return "x'47500000000010E6" + WKBWriter.toHex(new WKBWriter().write(triangle)) + "'";
    }
}
