package esrp.proxy.gis.file;

import static esrp.proxy.gis.Drawing.SOS;
import static esrp.proxy.gis.Drawing.route;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import esrp.codec.location.Point;
import esrp.lost.mapping.LocalBoundaries;
import esrp.proxy.gis.Drawing;
import esrp.proxy.gis.MapFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** GDAL fills NENA's templates with the counties of Texas, and writes every other format from them. */
class GdalIT {
    @TempDir
    static Path folder;

    @BeforeAll
    static void deliver() throws Exception {
        String place = "A1=TX, State=TX, A2=Travis County, County=Travis County, A3=Austin, Inc_Muni=Austin, ";
        new Drawing()
                .feature(
                        "Point",
                        "[-97.74,30.27]",
                        place + "NGUID=urn:1, Add_Number=1100, St_Name=Peñasco, St_PosTyp=Avenue")
                .write(folder.resolve("points.json"));
        new Drawing()
                .feature(
                        "LineString",
                        "[[-95.37,29.76],[-95.36,29.76]]",
                        "NGUID=urn:2, A3_L=Houston, IncMuni_L=Houston, St_Name=Main, FromAddr_L=1, ToAddr_L=99, Parity_L=O")
                .write(folder.resolve("lines.json"));
        run("""
                cp "$SHARED/nena/gis/template-v3.0.gpkg" v3.gpkg && chmod u+w v3.gpkg
                ogr2ogr -f GPKG -forceNullable v2.gpkg "/vsizip/$SHARED/nena/gis/template-v2.0a.gdb.zip"
                ogr2ogr -f GPKG -forceNullable loose.gpkg v3.gpkg && mv loose.gpkg v3.gpkg
                for map in v2.gpkg v3.gpkg; do
                  ogr2ogr -append -nln PsapPolygon -nlt PROMOTE_TO_MULTI -dialect SQLite -sql "
                    SELECT geometry, 'sip:c' || COUNTY || '@psap.test' ServiceURI, NAME DsplayName,
                      'urn:emergency:service:sos.psap' ServiceURN, '2020-01-01T00:00:00Z' Effective
                    FROM \\"us-texas-counties\\"" $map "$SHARED/corpus/boundaries/us-texas-counties.geojson"
                  ogr2ogr -append -nln SiteStructureAddressPoint -dim XYZ $map points.json
                  ogr2ogr -append -nln RoadCenterLine -nlt PROMOTE_TO_MULTI $map lines.json
                done
                layers="PsapPolygon SiteStructureAddressPoint RoadCenterLine"
                ogr2ogr -t_srs EPSG:2277 feet.gpkg v3.gpkg
                ogr2ogr -f OpenFileGDB -t_srs EPSG:2277 v2.gdb v2.gpkg $layers
                ogr2ogr -f "ESRI Shapefile" -t_srs EPSG:2277 -lco ENCODING=UTF-8 shapes v3.gpkg $layers
                ogr2ogr -f "ESRI Shapefile" -lco ENCODING=CP1252 bare v2.gpkg $layers && rm bare/*.prj bare/*.cpg
                for layer in $layers; do ogr2ogr -t_srs EPSG:2277 $layer.geojson v3.gpkg $layer; done
                "$JAR" cMf gdb.zip v2.gdb && "$JAR" cMf shapes.zip shapes && cp -r v2.gdb renamed
                cp -r shapes cut && truncate -s 20000 cut/PsapPolygon.shp
                """);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "v3.gpkg",
                "v2.gpkg",
                "feet.gpkg",
                "v2.gdb",
                "renamed",
                "gdb.zip",
                "shapes",
                "shapes.zip",
                "bare",
                "shapes/PsapPolygon.shp shapes/SiteStructureAddressPoint.shp shapes/RoadCenterLine.shp",
                "PsapPolygon.geojson SiteStructureAddressPoint.geojson RoadCenterLine.geojson"
            })
    void everyFormatRoutesAlike(String files) throws IOException {
        LocalBoundaries map = read(files);

        assertThat(map.size()).isEqualTo(254);
        assertThat(map.warnings()).noneMatch(warning -> warning.endsWith("left out"));
        assertThat(map.find(SOS, Point.of(31.76, -106.44)).displayName()).isEqualTo("El Paso");
        assertThat(route(map, "A1=Texas, A2=Travis, A3=AUSTIN, HNO=1100, RD=Penasco Ave"))
                .isEqualTo("c453 by address point");
        assertThat(route(map, "A3=Houston, HNO=51, RD=Main")).isEqualTo("c201 by centreline");
    }

    @Test
    void aShapefileThatIsCutShortIsRefused() {
        assertThatIOException()
                .isThrownBy(() -> read("cut"))
                .withMessageContaining("PsapPolygon.shp: ogr2ogr cannot read");
    }

    private static LocalBoundaries read(String files) throws IOException {
        List<Path> paths = Stream.of(files.split(" ")).map(folder::resolve).toList();
        return new MapFolder(folder.resolve("state"), doing -> {}).read(paths);
    }

    private static void run(String script) throws IOException, InterruptedException {
        ProcessBuilder shell = new ProcessBuilder("sh", "-ec", script)
                .directory(folder.toFile())
                .redirectErrorStream(true);
        shell.environment()
                .put(
                        "SHARED",
                        Path.of(System.getProperty("esrp.shared")).toRealPath().toString());
        shell.environment().put("JAR", System.getProperty("java.home") + "/bin/jar");
        Process process = shell.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
    }
}
