package io.tightbeam.frame;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdException;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.internal.body.ZstdLibrary;
import io.tightbeam.internal.util.MemoryGrant;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.Deflater;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;

/** Compresses messages, and inflates them within a limit. */
final class Compressors {
    private static final int ZSTD_LEVEL = 3;
    private static final int ZSTD_MAGIC = 0x28b52ffd;

    /** RFC 8878 asks decoders to allow an 8 MiB window, whatever the size of the content. */
    private static final int MIN_WINDOW_LOG = 23;

    private static final int FIRST_BUFFER = 8192;

    private Compressors() {}

    static Slice compress(Compression compression, Slice plain) {
        return compression == Compression.ZSTD ? zstd(plain) : zlib(plain);
    }

    /** Inflates exactly one compressed stream into at most {@code limit} bytes. */
    static Slice inflate(Compression compression, Slice packed, int limit, MemoryGrant memory) {
        try {
            return compression == Compression.ZSTD ? unzstd(packed, limit, memory) : unzlib(packed, limit, memory);
        } catch (IOException | ZstdException e) {
            throw damaged();
        }
    }

    private static Slice zstd(Slice plain) {
        ZstdLibrary.require("The frame is to be compressed with zstd");
        byte[] packed = new byte[Math.toIntExact(Zstd.compressBound(plain.length()))];
        long length = Zstd.compressByteArray(
                packed, 0, packed.length, plain.array(), plain.offset(), plain.length(), ZSTD_LEVEL);
        return new Slice(packed, 0, (int) length);
    }

    private static Slice zlib(Slice plain) {
        Deflater deflater = new Deflater();
        try {
            deflater.setInput(plain.array(), plain.offset(), plain.length());
            deflater.finish();
            ByteArrayOutputStream packed = new ByteArrayOutputStream();
            byte[] buffer = new byte[FIRST_BUFFER];
            while (!deflater.finished()) {
                packed.write(buffer, 0, deflater.deflate(buffer));
            }
            return Slice.of(packed.toByteArray());
        } finally {
            deflater.end();
        }
    }

    private static Slice unzstd(Slice packed, int limit, MemoryGrant memory) throws IOException {
        if (!ZstdLibrary.isLoaded()) {
            throw new FrameException(
                    FrameException.Fault.WRONG_ALGORITHM,
                    "This receiver cannot load zstd; use zlib, or set its -Djava.io.tmpdir to a usable directory");
        }
        byte[] array = packed.array();
        if (packed.length() < Integer.BYTES
                || ByteBuffer.wrap(array).getInt(packed.offset()) != ZSTD_MAGIC
                || Zstd.findFrameCompressedSize(array, packed.offset(), packed.length()) != packed.length()) {
            throw damaged();
        }
        long declared = Zstd.getFrameContentSize(array, packed.offset(), packed.length());
        if (declared == -1) {
            try (ZstdInputStreamNoFinalizer in = new ZstdInputStreamNoFinalizer(stream(packed))) {
                in.setLongMax(Math.max(MIN_WINDOW_LOG, Integer.SIZE - Integer.numberOfLeadingZeros(limit - 1)));
                return drain(in, limit, memory);
            }
        }
        if (declared < 0 || declared > limit) {
            throw tooLarge(limit);
        }
        reserve(memory, (int) declared);
        byte[] plain = new byte[(int) declared];
        if (Zstd.decompressByteArray(plain, 0, plain.length, array, packed.offset(), packed.length()) != declared) {
            throw damaged();
        }
        return Slice.of(plain);
    }

    private static Slice unzlib(Slice packed, int limit, MemoryGrant memory) throws IOException {
        Inflater inflater = new Inflater();
        try (InputStream in = new InflaterInputStream(stream(packed), inflater, FIRST_BUFFER)) {
            Slice plain = drain(in, limit, memory);
            if (!inflater.finished() || inflater.getBytesRead() != packed.length()) {
                throw damaged();
            }
            return plain;
        } finally {
            inflater.end();
        }
    }

    private static Slice drain(InputStream in, int limit, MemoryGrant memory) throws IOException {
        byte[] plain = new byte[0];
        int size = 0;
        for (int next = in.read(); next >= 0; next = in.read()) {
            if (size == limit) {
                throw tooLarge(limit);
            }
            int capacity = (int) Math.min(limit, Math.max(FIRST_BUFFER, 4L * size));
            reserve(memory, capacity - size);
            plain = Arrays.copyOf(plain, capacity);
            plain[size++] = (byte) next;
            size += in.readNBytes(plain, size, capacity - size);
        }
        return new Slice(plain, 0, size);
    }

    private static InputStream stream(Slice slice) {
        return new ByteArrayInputStream(slice.array(), slice.offset(), slice.length());
    }

    private static void reserve(MemoryGrant memory, int bytes) {
        if (!memory.tryReserve(bytes)) {
            throw new FrameException(FrameException.Fault.NO_ROOM, "No memory is free to inflate the message");
        }
    }

    private static FrameException tooLarge(int limit) {
        return new FrameException(
                FrameException.Fault.TOO_LARGE,
                "The message inflates past the limit of " + limit + " bytes; send less or raise max-message-size");
    }

    private static FrameException damaged() {
        return new FrameException(
                FrameException.Fault.BAD_COMPRESSION, "The message is not exactly one intact compressed stream");
    }
}
