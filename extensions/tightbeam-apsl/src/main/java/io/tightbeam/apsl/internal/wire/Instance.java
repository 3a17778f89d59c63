package io.tightbeam.apsl.internal.wire;

import io.tightbeam.apsl.internal.model.TypeDef;
import java.util.Map;

/** A message with its fields and its bytes, which nobody changes. */
public record Instance(TypeDef.RecordDef def, Map<String, Object> fields, byte[] bytes) {
    public String name() {
        return def.label();
    }
}
