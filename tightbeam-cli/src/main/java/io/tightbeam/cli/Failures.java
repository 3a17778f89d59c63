package io.tightbeam.cli;

import io.tightbeam.command.CliException;
import io.tightbeam.frame.FrameException;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.HandshakeException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;

/** Puts a failure into one line, in terms of this command's options. */
final class Failures {
    private Failures() {}

    static String describe(Throwable failure) {
        if (failure instanceof CallException call) {
            return call.getMessage() + advice(call);
        }
        if (failure instanceof NoSuchFileException missing) {
            return missing.getFile() + ": no such file or directory";
        }
        if (failure instanceof AccessDeniedException denied) {
            return denied.getFile() + ": permission denied";
        }
        if (failure instanceof FileAlreadyExistsException taken) {
            return taken.getFile() + " is in the way; choose another path";
        }
        if (failure instanceof OutOfMemoryError) {
            return "Out of memory; run java with a larger -Xmx";
        }
        boolean explained = failure instanceof CliException
                || failure instanceof IOException
                || failure instanceof FrameException
                || failure instanceof IllegalArgumentException
                || failure instanceof IllegalStateException;
        return explained && failure.getMessage() != null ? failure.getMessage() : "Unexpected " + failure;
    }

    private static String advice(CallException call) {
        if (!(call.getCause() instanceof HandshakeException handshake)) {
            return "";
        }
        return switch (handshake.failure()) {
            case CERTIFICATE_REQUIRED -> "; give --cert and --key";
            case CERTIFICATE_VALIDATION_FAILED ->
                handshake.isRemote() ? "; give a --cert that the server trusts" : "; check --trust and --server-name";
            case UNSUPPORTED_PROFILE -> "; check --profile, and that --cert is of the server's profile";
            case CLOSED -> " (see --handshake)";
            case INVALID_STATE, MALFORMED -> "; check that --handshake is the server's";
            default -> "";
        };
    }
}
