package esrp.proxy.admin;

/** Some of the API's routes. */
@FunctionalInterface
public interface ApiPart {
    void addTo(Api api);
}
