package esrp.proxy.cli;

import esrp.codec.location.Circle;
import esrp.codec.location.CivicAddress;
import esrp.codec.location.Location;
import esrp.codec.location.Point;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** {@code --at} or {@code --address}, as an {@code @ArgGroup}: where a caller is. */
final class PlaceOption {
    @Option(
            names = "--at",
            paramLabel = "LAT,LON[,RADIUS]",
            converter = Position.class,
            description = "A position in degrees, and how uncertain it is in metres.")
    private @Nullable Location position;

    @Option(
            names = "--address",
            paramLabel = "FIELD=VALUE,...",
            converter = Address.class,
            description = "A civic address in the fields of RFC 5139: country=US,A1=TX,A3=Austin.")
    private @Nullable Location address;

    @Nullable
    Location location() {
        return position != null ? position : address;
    }

    static final class Position implements ITypeConverter<Location> {
        private static final String NUMBER = "\\s*[-+]?\\d+(\\.\\d+)?\\s*";

        @Override
        public Location convert(String text) {
            if (text.matches(NUMBER + "(," + NUMBER + "){1,2}")) {
                double[] numbers = Arrays.stream(text.split(","))
                        .mapToDouble(Double::parseDouble)
                        .toArray();
                if (Point.isUsable(numbers[0], numbers[1])) {
                    if (numbers.length == 2) return Point.of(numbers[0], numbers[1]);
                    if (numbers[2] > 0) return new Circle(numbers[0], numbers[1], numbers[2]);
                }
            }
            throw new TypeConversionException(
                    "'" + text + "' is not a position such as 30.27,-97.74 or 30.27,-97.74,35");
        }
    }

    static final class Address implements ITypeConverter<Location> {
        @Override
        public Location convert(String text) {
            Map<String, String> fields = new LinkedHashMap<>();
            // A comma inside a value is not followed by a field's name.
            for (String field : text.split(",(?=\\s*\\w+\\s*=)")) {
                String[] halves = field.split("=", 2);
                String name = halves[0].strip();
                if (halves.length < 2
                        || halves[1].isBlank()
                        || CivicAddress.NAMES.stream().noneMatch(name::equalsIgnoreCase)) {
                    throw new TypeConversionException(
                            "'" + field + "' is not a field such as country=US, A3=Austin, RD=Main or HNO=12");
                }
                fields.put(name, halves[1].strip());
            }
            return new CivicAddress(fields);
        }
    }
}
