package esrp.codec.location;

/** A place, in one of two forms that are never converted into each other. Equal values are the same place. */
public sealed interface Location permits Shape, CivicAddress {}
