<error code="locationUnknown"><message>no</message></error>
