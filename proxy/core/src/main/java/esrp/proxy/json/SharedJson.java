package esrp.proxy.json;

import com.fasterxml.jackson.databind.ObjectMapper;

/** The proxy's one JSON mapper, since each is slow to make. */
public final class SharedJson {
    /** Never configure it. For other settings, keep a reader of your own: {@code JSON.reader().with(feature)}. */
    public static final ObjectMapper JSON = new ObjectMapper();

    private SharedJson() {}
}
