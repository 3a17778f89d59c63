package io.tightbeam.rust.internal.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.rust.internal.cms.AuthEnveloped;
import io.tightbeam.rust.internal.cms.Fresh;
import io.tightbeam.transport.internal.wire.RecordLayer;
import io.tightbeam.transport.internal.wire.Violation;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class RecordsTest {
    private static final byte[] ENVELOPE = HexFormat.of().parseHex("a10530030a0100");

    private static Records end(boolean server, int maxRecords) throws GeneralSecurityException {
        // One key for both directions, so that only its name tells them apart.
        byte[] kek = new byte[32];
        return new Records(
                Records.direction(server, kek), Records.direction(!server, kek), 1 << 18, maxRecords, Fresh.RANDOM);
    }

    private static byte[] seal(Records from, byte[] envelope) {
        var out = new DerWriter();
        from.seal(envelope, 0, envelope.length, out::writeEncoded);
        return out.toByteArray();
    }

    private static byte[] open(Records at, byte[] record) {
        return at.open(record, 0, record.length).copy();
    }

    @Test
    void recordsOpenInOrderWithDistinctNoncesPastThePointWhereTheirAttributesChangePlaces() throws Exception {
        Records client = end(false, Records.MAX_RECORDS);
        Records server = end(true, Records.MAX_RECORDS);
        Set<ByteBuffer> nonces = new HashSet<>();
        for (int i = 0; i < 33_000; i++) {
            byte[] record = seal(client, ENVELOPE);
            var in = new DerReader(record);
            in.enter(RecordLayer.ENCRYPTED);
            nonces.add(ByteBuffer.wrap(AuthEnveloped.read(in, record).nonce()));
            assertThat(open(server, record)).isEqualTo(ENVELOPE);
        }
        assertThat(nonces).hasSize(33_000);
        byte[] largest = new DerWriter().writeContent(0xa0, new byte[200_000]).toByteArray();
        assertThat(seal(client, largest).length - largest.length).isLessThanOrEqualTo(client.overhead());
    }

    @Test
    void droppedRepeatedReflectedAndChangedRecordsEndTheSession() throws Exception {
        Records client = end(false, 8);
        byte[] first = seal(client, ENVELOPE);
        byte[] second = seal(client, ENVELOPE);
        assertThatThrownBy(() -> open(end(true, 8), second)).hasMessageContaining("not the next");
        Records server = end(true, 8);
        open(server, first);
        assertThatThrownBy(() -> open(server, first)).hasMessageContaining("not the next");
        assertThatThrownBy(() -> open(client, first)).hasMessageContaining("does not decrypt");
        for (int at = 0; at < first.length; at++) {
            byte[] changed = first.clone();
            changed[at] ^= 1;
            assertThatThrownBy(() -> open(end(true, 8), changed)).isInstanceOfAny(Violation.class, DerException.class);
        }
    }

    @Test
    void bothEndsAskForAFreshConnectionBeforeTheLimitAndGoNoFurtherThanIt() throws Exception {
        Records client = end(false, 8);
        Records server = end(true, 8);
        for (int sent = 1; sent <= 8; sent++) {
            open(server, seal(client, ENVELOPE));
            assertThat(List.of(client.isWornOut(), server.isWornOut())).containsOnly(sent > 6);
        }
        assertThatThrownBy(() -> seal(client, ENVELOPE)).hasMessageContaining("limit");

        Records careless = end(false, 8);
        Records strict = end(true, 1);
        open(strict, seal(careless, ENVELOPE));
        assertThatThrownBy(() -> open(strict, seal(careless, ENVELOPE))).hasMessageContaining("limit");
    }
}
