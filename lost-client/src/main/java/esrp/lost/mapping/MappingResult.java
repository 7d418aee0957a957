package esrp.lost.mapping;

import org.jspecify.annotations.Nullable;

/**
 * A {@link Mapper}'s answer.
 *
 * @param mapping null exactly when the source is {@code NONE}
 * @param problem the first thing that went wrong on the way, even if a fallback then gave a mapping
 */
public record MappingResult(
        @Nullable Mapping mapping,
        MappingSource source,
        @Nullable String problem) {}
