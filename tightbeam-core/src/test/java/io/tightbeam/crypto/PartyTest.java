package io.tightbeam.crypto;

import static io.tightbeam.crypto.Cert.NOW;
import static io.tightbeam.crypto.Cert.ca;
import static io.tightbeam.crypto.Cert.chain;
import static io.tightbeam.crypto.Cert.leaf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigInteger;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.PublicKey;
import java.security.interfaces.RSAPrivateCrtKey;
import java.security.spec.RSAPublicKeySpec;
import java.util.List;
import java.util.function.Supplier;
import org.bouncycastle.asn1.x509.KeyUsage;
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
            assertSame(store.partyOf(chain(bank), impostor), impostor, false, false);
        }
        assertSame(party(leaf("bank").by(ROOT)), party(leaf("bank").by(namedAsRoot), namedAsRoot), false, false);
    }

    @Test
    void reKeyedIntermediateUnderOneRootIsOneAuthority() {
        Cert next = ca("issuer").by(ROOT);

        assertSame(party(leaf("bank").by(ISSUER), ISSUER), party(leaf("bank").by(next), next), true, true);
    }

    @Test
    void recipientOutlivesItsIntermediateGivenItsChainOrASingleAuthority() {
        Cert bank = leaf("bank").by(ISSUER);
        Cert next = ca("issuer").by(ROOT);
        Cert partner = ca("partner").by(ROOT);
        Cert copy = ca("issuer").by(partner);
        Party renewed = party(leaf("bank").by(next), next);
        Party impostor = party(leaf("bank").by(copy), copy, partner);
        assertSame(store.partyOf(chain(bank), renewed), renewed, true, true);
        assertSame(store.partyOf(chain(bank), impostor), impostor, false, false);

        store = TrustStore.of(ROOT.x509(), ca("other root").selfSigned().x509());
        assertSame(store.partyOf(chain(bank), renewed), renewed, false, false);
        assertSame(store.partyOf(chain(bank, ISSUER), renewed), renewed, true, true);
        assertSame(store.partyOf(chain(bank, ISSUER), impostor), impostor, false, false);
    }

    /**
     * With a large exponent, anyone can make a second RSA key pair that verifies a given signature. That takes a search, so this
     * key stands in for one: the same modulus, with an exponent that is larger by a multiple of the group's order.
     */
    @Test
    void peersCaIsNotTakenForTheRecipientsIfItsKeyCouldHaveBeenMadeToFit() throws Exception {
        Cert ours = ca("issuer").keys(Cert.rsa(2048)).by(ROOT);
        Cert bank = leaf("bank").by(ours);
        RSAPrivateCrtKey real = (RSAPrivateCrtKey) ours.keys().getPrivate();
        BigInteger order = real.getPrimeP()
                .subtract(BigInteger.ONE)
                .multiply(real.getPrimeQ().subtract(BigInteger.ONE));
        PublicKey fitted = KeyFactory.getInstance("RSA")
                .generatePublic(new RSAPublicKeySpec(
                        real.getModulus(), real.getPublicExponent().add(order)));
        Cert partner = ca("partner").by(ROOT);
        Cert copy = ca("issuer").keys(new KeyPair(fitted, real)).by(partner);
        Party impostor = party(leaf("bank").by(copy), copy, partner);
        Party renewed = party(leaf("bank").by(ours), ours);

        bank.x509().verify(fitted);
        assertSame(store.partyOf(chain(bank), impostor), impostor, false, false);
        assertSame(store.partyOf(chain(bank), renewed), renewed, true, true);
    }

    @Test
    void storedLeafIsOnePartyWithItsKeyAgreementCertificateButNotWithAnotherSigner() {
        Cert signing = leaf("bank").by(ROOT);
        Cert agreeing = leaf("bank").usage(KeyUsage.keyAgreement).by(ROOT);
        Cert namesake = leaf("bank").by(ROOT);
        store = TrustStore.of(signing.x509(), namesake.x509());

        assertSame(store.partyOf(chain(agreeing), party(signing)), party(signing), true, true);
        assertSame(party(namesake), party(signing), true, false);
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
        assertSame(store.partyOf(chain(bank), party(impostor)), party(impostor), false, false);
    }

    @Test
    void certificateCannotBeInTwoAuthorities() {
        assertThatThrownBy(
                        () -> TrustStore.builder().authority("a", chain(ROOT)).authority("b", chain(ROOT)))
                .hasMessageContaining("'a' and 'b'");
    }
}
