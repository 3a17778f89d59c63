package io.tightbeam.crypto;

import static io.tightbeam.crypto.Cert.NOW;
import static io.tightbeam.crypto.Cert.ca;
import static io.tightbeam.crypto.Cert.chain;
import static io.tightbeam.crypto.Cert.leaf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class PartyTest {
    private static final String SPIRE = "C=US,O=SPIRE";
    private static final String BANK = "spiffe://example.org/bank";
    private static final Cert ROOT = ca("root").selfSigned();
    private static final Cert ISSUER = ca("issuer").by(ROOT);

    private TrustStore store = TrustStore.of(ROOT.x509());

    private Party party(Cert... chain) {
        return store.identify(chain(chain), TrustStore.Purpose.SIGNER, NOW);
    }

    private static Cert svid(String id, Cert issuer) {
        return leaf("x").subject(SPIRE).uri(id).by(issuer);
    }

    /** Asserts how two parties compare, both ways round, when lenient and when strict. */
    private static void assertSame(Party one, Party other, boolean lenient, boolean strict) {
        assertThat(List.of(
                        one.isSameAs(other, false),
                        other.isSameAs(one, false),
                        one.isSameAs(other, true),
                        other.isSameAs(one, true)))
                .containsExactly(lenient, lenient, strict, strict);
    }

    @Test
    void workloadsThatShareASubjectAreToldApartByTheirUris() {
        Party bank = party(svid(BANK, ROOT));

        assertSame(bank, party(svid(BANK, ROOT)), true, true);
        assertSame(bank, party(svid("spiffe://example.org/other", ROOT)), false, false);
        assertSame(
                party(leaf("web").uri(BANK).by(ROOT)),
                party(leaf("web").uri(BANK + "2").by(ROOT)),
                false,
                false);
        assertThat(bank).hasToString("'" + BANK + "'");
    }

    @Test
    void emptySubjectIsKnownByItsDnsNamesAndANamelessCertificateByItsKeyAlone() {
        Supplier<Party> pod = () ->
                party(leaf("x").subject("").hosts("bank.svc", "BANK.example").by(ROOT));
        Cert nameless = leaf("x").subject(SPIRE).by(ROOT);

        assertSame(pod.get(), pod.get(), true, true);
        assertThat(pod.get().name()).contains("bank.example bank.svc");
        assertSame(pod.get(), party(leaf("x").subject("").hosts("bank.svc").by(ROOT)), false, false);
        assertSame(party(nameless), party(leaf("x").subject(SPIRE).by(ROOT)), false, false);
        assertSame(party(nameless), party(leaf("replica").keys(nameless.keys()).by(ISSUER), ISSUER), true, true);
    }

    @Test
    void oneKindOfNameCannotPassForAnother() {
        assertSame(party(leaf(BANK).by(ROOT)), party(svid(BANK, ROOT)), false, false);
        assertSame(
                party(leaf("x").subject("").hosts("bank").by(ROOT)),
                party(leaf("x").subject("").uri("bank:x").by(ROOT)),
                false,
                false);
    }

    @Test
    void subCaThatCopiesOurIssuersNameIsAnotherAuthority() {
        Cert partner = ca("partner").by(ROOT);
        Cert partnerRoot = ca("partner root").selfSigned();
        store = TrustStore.builder()
                .authority("ours", chain(ROOT))
                .anchors(chain(partnerRoot))
                .build();
        Cert bank = leaf("bank").by(ISSUER);
        Cert underPartner = ca("issuer").by(partner);
        Cert underTheirRoot = ca("issuer").by(partnerRoot);
        Cert namedAsRoot = ca("root").by(ROOT);

        for (Party impostor : List.of(
                party(leaf("bank").by(underPartner), underPartner, partner),
                party(leaf("bank").by(underTheirRoot), underTheirRoot))) {
            assertSame(party(bank, ISSUER), impostor, false, false);
            assertSame(store.partyOf(bank.x509(), impostor), impostor, false, false);
        }
        assertSame(party(leaf("bank").by(ROOT)), party(leaf("bank").by(namedAsRoot), namedAsRoot), false, false);
    }

    @Test
    void reKeyedIntermediateUnderOneRootIsOneAuthority() {
        Cert next = ca("issuer").by(ROOT);

        assertSame(party(leaf("bank").by(ISSUER), ISSUER), party(leaf("bank").by(next), next), true, true);
    }

    @Test
    void reKeyedRootIsOneAuthorityUnlessStrictAndThenUnderALabel() {
        Cert next = ca("root").selfSigned();
        store = TrustStore.of(ROOT.x509(), next.x509());
        assertSame(party(leaf("bank").by(ROOT)), party(leaf("bank").by(next)), true, false);

        store = TrustStore.builder().authority("ours", chain(ROOT, next)).build();
        assertSame(party(leaf("bank").by(ROOT)), party(leaf("bank").by(next)), true, true);
        assertSame(party(leaf("bank").by(ROOT)), party(leaf("shop").by(next)), false, false);
    }

    @Test
    void labelledBundleOutlivesEachOfItsCas() {
        Cert monday = ca("x").subject("C=US,O=SPIFFE,SERIALNUMBER=1").selfSigned();
        Cert tuesday = ca("x").subject("C=US,O=SPIFFE,SERIALNUMBER=2").by(ROOT);
        store = TrustStore.builder().authority("example.org", chain(monday)).build();
        Party before = party(svid(BANK, monday));

        store = TrustStore.builder().authority("example.org", chain(ROOT)).build();
        assertSame(before, party(svid(BANK, tuesday), tuesday), true, true);
        store = TrustStore.builder().authority("partner.org", chain(ROOT)).build();
        assertSame(before, party(svid(BANK, tuesday), tuesday), false, false);
    }

    @Test
    void pinnedKeyCannotNameItselfAfterAnother() {
        Cert bank = leaf("bank").selfSigned();
        Cert impostor = leaf("bank").selfSigned();
        store = TrustStore.builder()
                .pin(TrustStore.pinOf(bank.x509()))
                .pin(TrustStore.pinOf(impostor.x509()))
                .build();

        assertSame(party(bank), party(impostor), false, false);
        assertSame(store.partyOf(bank.x509(), party(impostor)), party(impostor), false, false);
    }

    @Test
    void certificateCannotBeInTwoAuthorities() {
        assertThatThrownBy(
                        () -> TrustStore.builder().authority("a", chain(ROOT)).authority("b", chain(ROOT)))
                .hasMessageContaining("'a' and 'b'");
    }
}
