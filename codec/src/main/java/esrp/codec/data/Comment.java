package esrp.codec.data;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Free text for the call taker (RFC 7852 §4.5). */
public record Comment(@Nullable String providerReference, List<Text> texts) implements DataBlock {
    public record Text(@Nullable String language, String text) {}

    static Comment of(BlockFields fields) {
        return new Comment(
                fields.providerReference(),
                fields.named("Comment").stream()
                        .map(comment -> new Text(comment.qualifier(), comment.text()))
                        .toList());
    }

    @Override
    public Purpose purpose() {
        return Purpose.COMMENT;
    }
}
