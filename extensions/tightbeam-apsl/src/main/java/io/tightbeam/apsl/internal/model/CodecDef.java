package io.tightbeam.apsl.internal.model;

import io.tightbeam.apsl.CodecPlugin;
import java.util.Map;

/** A basic codec, or one that a plug-in supplies. */
public sealed interface CodecDef extends Definition permits BasicCodec, CodecDef.Plugged {
    /** The basic type that it writes, or "record", "union" or "any". */
    String subject();

    record Plugged(String label, Map<String, Kind> parameters, String subject, CodecPlugin plugin)
            implements CodecDef {}
}
