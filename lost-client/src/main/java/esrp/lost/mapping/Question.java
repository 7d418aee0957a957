package esrp.lost.mapping;

import esrp.codec.location.Location;
import java.util.ArrayList;
import java.util.List;

/** One service at one location: what a single query asks. */
record Question(String service, Location location) {
    private static final String TEST = ":test.";

    /** A caller can invent a service of any depth, and each level would cost a query. */
    private static final int MAX_PARENTS = 3;

    /** Further locations of a request are not tried. */
    private static final int MAX_LOCATIONS = 8;

    /** A request's questions in the order that they are tried. */
    static List<Question> allOf(MappingRequest request) {
        List<String> services = withParents(request.service());
        if (isTest(request.service())) {
            services.addAll(withParents(request.service().replace(TEST, ":")));
        }
        return request.locations().stream()
                .limit(MAX_LOCATIONS)
                .flatMap(location -> services.stream().map(service -> new Question(service, location)))
                .toList();
    }

    static boolean isTest(String service) {
        return service.contains(TEST);
    }

    private static List<String> withParents(String service) {
        int top = isTest(service) ? service.indexOf(TEST) + TEST.length() : service.lastIndexOf(':');
        List<String> services = new ArrayList<>(List.of(service));
        int dot = service.indexOf('.', top);
        for (; dot > 0 && services.size() <= MAX_PARENTS; dot = service.indexOf('.', dot + 1)) {
            services.add(1, service.substring(0, dot));
        }
        return services;
    }
}
