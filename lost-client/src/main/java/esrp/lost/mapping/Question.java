package esrp.lost.mapping;

import esrp.codec.location.Location;

/** One service at one location: what a single query asks. */
record Question(String service, Location location) {}
