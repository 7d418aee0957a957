package esrp.proxy.gis.address;

/** How the look-up of an address ended: the step that decided, or why none did. */
public enum LookUpStep {
    POINT,
    CENTRELINE,
    STREET,
    CITY,
    COUNTY,
    SEVERAL_AREAS,
    NONE
}
