package esrp.proxy.gis.address;

import static esrp.proxy.gis.Drawing.SOS;
import static esrp.proxy.gis.Drawing.route;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.lost.mapping.LocalBoundaries;
import esrp.proxy.gis.Drawing;
import esrp.proxy.gis.MapFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AddressIndexTest {
    private static final String WESTON = "A1=TX, A2=Big County, A3=Weston, Post_Code=78701, ";
    private static final String EASTON = "State=TX, County=Big County, Inc_Muni=Easton, Post_Code=78702, ";
    private static final String MIDWAY = "A1=TX, A2=Big County, A3=Midway, ";
    private static final String ROAD =
            "A1_L=TX, A1_R=TX, A2_L=Big, A2_R=Big, A3_L=Midway, A3_R=Midway, St_PosTyp=Road, ";
    private static final String FIRE = "urn:emergency:service:responder.fire";
    private static final String CHANGE = "2100-01-01T00:00:00Z";

    private static LocalBoundaries map;

    @BeforeAll
    static void compile(@TempDir Path folder) throws IOException {
        Drawing drawing = Drawing.westAndEast()
                .area("station", -97.6, 30, -96, 31, "ServiceURN=" + FIRE)
                .area("campus", -97.85, 30.4, -97.75, 30.6, "Effective=" + CHANGE)
                .point(-97.5, WESTON + "Add_Number=100, St_Name=Main, St_PosTyp=Street")
                .point(-96.5, EASTON + "Add_Number=100, St_Name=Main, St_PosTyp=Street")
                .point(-96.5, EASTON + "Add_Number=102, St_Name=Main, St_PosTyp=Street")
                .point(-97.8, WESTON + "Add_Number=1, St_Name=College, St_PosTyp=Way")
                .point(-97.5, WESTON + "Add_Number=5, St_PreDir=Northeast, St_Name=21st, St_PosTyp=Avenue")
                .point(-97.5, WESTON + "Add_Number=6, St_Name=Saint Mary's, St_PosTyp=Boulevard")
                .point(-97.5, WESTON + "Add_Number=7, St_PreTyp=Farm to Market Road, St_Name=1431")
                .point(-97.5, WESTON + "Add_Number=8, St_Name=César Chávez, St_PosTyp=Street, LSt_Name=1ST, LSt_Typ=ST")
                .point(-97.5, WESTON + "Add_Number=9, St_Name=Oak Ridge, St_PosTyp=Drive")
                .point(-97.5, WESTON + "Add_Number=10, St_Name=North, St_PosTyp=Street")
                .point(-97.5, WESTON + "Add_Number=11, St_PreDir=<Null>, St_Name=Lakeview, St_PosTyp=Drive")
                .point(-96.5, MIDWAY + "Add_Number=401, St_Name=Mall, St_PosTyp=Loop")
                .point(-97.5, MIDWAY + "Add_Number=40, AddNum_Suf=1/2, St_Name=Mall, St_PosTyp=Loop")
                .point(-97.5, WESTON + "Add_Number=12, St_Name=Martin Luther King Junior, St_PosTyp=Boulevard")
                .point(
                        -96.5,
                        "A1=TX, A2=Big County, A3=Unincorporated, Post_Comm=Weston, Add_Number=900, St_Name=Main, St_PosTyp=Street")
                .point(-97.5, MIDWAY + "Add_Number=20, St_PreDir=West, St_Name=Elm, St_PosTyp=Street")
                .point(-96.5, MIDWAY + "Add_Number=20, St_PreDir=East, St_Name=Elm, St_PosTyp=Street")
                .point(-97.5, MIDWAY + "Add_Number=30, St_Name=Ash, St_PosTyp=Court")
                .point(-96.5, MIDWAY + "Add_Number=30, St_Name=Ash, St_PosTyp=Lane")
                .point(-97.5, MIDWAY + "Add_Number=40, St_Name=Mall, St_PosTyp=Loop, Unit=Suite 1")
                .point(-96.5, MIDWAY + "Add_Number=40, St_Name=Mall, St_PosTyp=Loop, Unit=Suite 2")
                .point(-96.5, MIDWAY + "Add_Number=40, AddNum_Suf=B, St_Name=Mall, St_PosTyp=Loop")
                .point(-97.5, MIDWAY + "Add_Number=50, St_Name=Moved, Expire=" + CHANGE)
                .point(-96.5, MIDWAY + "Add_Number=50, St_Name=Moved, Effective=" + CHANGE)
                .point(-95, "A1=TX, A2=Far County, A3=Beyond, Add_Number=1, St_Name=Main")
                .point(-96.5, "A1=TX, A2=Small County, A3=Fort Hope, Add_Number=1, St_Name=Main")
                .feature(
                        "LineString",
                        "[[-97,30.1],[-97,30.11]]",
                        ROAD
                                + "St_Name=Border, FromAddr_L=1, ToAddr_L=99, Parity_L=O, FromAddr_R=98, ToAddr_R=2, Parity_R=E")
                .feature(
                        "LineString",
                        "[[-97.01,30.2],[-96.99,30.2]]",
                        ROAD
                                + "St_Name=Cross, FromAddr_L=0, ToAddr_L=100000, Parity_L=B, FromAddr_R=0, ToAddr_R=0, Parity_R=Z");
        Path towns = new Drawing()
                .layer("A3Polygon")
                .box(-97.2, 30.8, -96.99995, 30.9, "A1=TX, A2=Big County, A3=Outline")
                .box(-97.2, 30.6, -96.9, 30.7, "A1=TX, A2=Big County, A3=Astride")
                .write(folder.resolve("towns.json"));
        map = new MapFolder(folder, doing -> {}).read(List.of(drawing.write(folder.resolve("map.json")), towns));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            A3=Weston, HNO=100, RD=Main, STS=Street                | west by address point
            A3=Easton, HNO=100, RD=Main, STS=Street                | east by address point
            PC=78702-1234, HNO=100, RD=Main, STS=Street            | east by address point
            A2=Big, HNO=102, RD=Main, STS=Street                   | east by address point
            A2=Big, HNO=100, RD=Main, STS=Street                   | several
            A3=Weston, HNO=900, RD=Main, STS=Street                | east by address point
            A3=Midway, HNO=51, RD=Border                           | west by centreline
            A3=Midway, HNO=52, RD=Border                           | east by centreline
            A3=Midway, HNO=152, RD=Border                          | several
            A3=Midway, HNO=1000, RD=Cross                          | west by centreline
            A3=Midway, HNO=99000, RD=Cross                         | east by centreline
            A3=Midway, HNO=49000, RD=Cross                         | several
            A3=Weston, HNO=102, RD=Main, STS=Street                | west by street
            A3=Easton, RD=Main                                     | east by street
            A3=Weston, HNO=1, RD=Unknown                           | west by city
            A3=Midway, HNO=1, RD=Unknown                           | several
            A3=Outline                                             | west by city
            A3=Astride                                             | several
            A2=Small, A3=Nowhere, HNO=1, RD=Unknown                | east by county
            A2=Big, A3=Nowhere, HNO=102, RD=Main                   | several
            A3=Nowhere, HNO=102, RD=Main                           | none
            A3=Beyond, HNO=1, RD=Main                              | none
            A1=OK, A3=Weston, HNO=100, RD=Main                     | none
            country=CA, A3=Weston, HNO=100, RD=Main                | none
            A1=TX                                                  | none
            """)
    void theFirstStepThatMatchesDecidesUnlessItsMatchesAreInSeveralAreas(String address, String expected) {
        assertThat(route(map, address)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            country=USA, A1=Texas, A2=BIG CO., A3=City of WESTON, HNO=0100, RD=MAIN ST.
            A1=US-TX, PCN=weston, HNO=100A, A6=main, STS=str
            A3=Weston, RD=100 Main Street
            A3=Weston, HNO=5, RD=N.E. Twenty-First Av
            A3=Weston, HNO=5, RD=21, STS=AVE, POD=North East
            A3=Weston, HNO=6, RD=St. Marys Blvd
            A3=Weston, HNO=7, RD=FM1431
            A3=Weston, HNO=7, STP=FM, RD=1431
            A3=Weston, HNO=8, RD=CESAR CHAVEZ
            A3=Weston, HNO=8, RD=First, STS=St
            A3=Weston, HNO=9, RD=Oak Ridge
            A3=Weston, HNO=10, RD=North St
            A3=Weston, HNO=9, RD=Oakridge Dr
            A3=Weston, HNO=11, RD=Lk View, STS=Dr
            A3=Weston, HNO=11, RD=Lakeview Dr, STS=Dr
            A3=Weston, HNO=5, PRD=NE, RD=NE 21st Ave Apt 4
            A1=Tex., A2=Big Cty, A3=Weston, HNO=12, RD=MLK Blvd
            """)
    void anAddressMatchesHoweverItIsWritten(String address) {
        assertThat(route(map, address)).isEqualTo("west by address point");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            HNO=20, PRD=W, RD=Elm, STS=St          | west by address point
            HNO=20, RD=Elm St E                    | east by address point
            HNO=20, RD=Elm, STS=St                 | several
            HNO=20, PRD=N, RD=Elm, STS=St          | several
            HNO=30, RD=Ash, STS=Ln                 | east by address point
            HNO=30, RD=Ash                         | several
            HNO=40, RD=Mall Loop, UNIT=#1          | west by address point
            HNO=40, RD=Mall Loop, UNIT=Ste 2       | east by address point
            HNO=40, RD=Mall Loop                   | several
            HNO=40, HNS=b, RD=Mall Loop            | east by address point
            HNO=40½, RD=Mall Loop                  | west by address point
            """)
    void aPartThatIsLeftOutIsNotGuessed(String address, String expected) {
        assertThat(route(map, "A3=Midway, " + address)).isEqualTo(expected);
    }

    @Test
    void eachServiceHasItsOwnAreas() {
        long now = System.currentTimeMillis();
        assertThat(route(map, FIRE, "A3=Weston, HNO=100, RD=Main", now)).isEqualTo("station by address point");
        assertThat(route(map, FIRE, "A3=Weston, HNO=1, RD=College", now)).isEqualTo("none");
    }

    @Test
    void areasAndAddressesChangeAtTheirMoment() {
        long moment = Instant.parse(CHANGE).toEpochMilli();
        assertThat(route(map, SOS, "A3=Weston, HNO=1, RD=College", moment - 1)).startsWith("west");
        assertThat(route(map, SOS, "A3=Weston, HNO=1, RD=College", moment)).startsWith("campus");
        assertThat(route(map, SOS, "A3=Midway, HNO=50, RD=Moved", moment - 1)).startsWith("west");
        assertThat(route(map, SOS, "A3=Midway, HNO=50, RD=Moved", moment)).startsWith("east");
    }

    @Test
    void aBadAddressIsLeftOutAndNamed(@TempDir Path folder) throws IOException {
        Path file = Drawing.westAndEast()
                .feature("Point", "[0,0]", "NGUID=urn:7, Add_Number=1, St_Name=Main")
                .point(-97.5, "Add_Number=1, St_Name=Main, Expire=soon")
                .feature("LineString", "[[-97.5,30.1],[-97.5,30.2]]", "St_Name=Main, FromAddr_L=one, ToAddr_L=9")
                .write(folder.resolve("map.json"));

        assertThat(new MapFolder(folder, doing -> {}).read(List.of(file)).warnings())
                .map(warning -> warning.substring(file.toString().length()))
                .containsExactly(
                        ": feature 3 (urn:7): it lies at 0,0; the feature is left out",
                        ": feature 4: Expire is \"soon\", not a date such as 2030-01-31T06:00:00Z; the feature is left out",
                        ": feature 5: FromAddr_L is \"one\", not a house number; that part is left out");
    }
}
