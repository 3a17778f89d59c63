package io.tightbeam.crypto.internal.trust;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.tightbeam.crypto.TrustException;
import io.tightbeam.crypto.internal.Bouncy;
import io.tightbeam.crypto.internal.Certificates;
import java.net.IDN;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralSubtree;
import org.bouncycastle.asn1.x509.NameConstraints;
import org.bouncycastle.util.IPAddress;

/** Host names in certificates (RFC 9525). Nothing here looks a name up. */
public final class HostNames {
    private static final Pattern LABELS = Pattern.compile("[a-z0-9_-]++(\\.[a-z0-9_-]++)*+");
    private static final int MAX_LENGTH = 254;

    private HostNames() {}

    record Name(boolean address, String text) {}

    public static void check(X509Certificate leaf, String host) {
        List<Name> names = listed(leaf);
        Optional<GeneralName> address = address(host);
        Optional<String> dns = dns(host);
        for (Name name : names) {
            if (address.isPresent()
                    ? name.address() && address.equals(address(name.text()))
                    : !name.address() && dns.isPresent() && matches(name.text(), dns.get())) {
                return;
            }
        }
        throw new TrustException(Certificates.describe(leaf) + " is not for host '" + host + "': "
                + (names.isEmpty()
                        ? "it has no DNS or IP subjectAltName, and a common name does not count"
                        : "it names " + names.stream().map(Name::text).toList()));
    }

    /** Returns the subject alternative name that covers {@code host}, which may begin with a wildcard label. */
    public static GeneralName toGeneralName(String host) {
        String wildcard = host.startsWith("*.") ? "*." : "";
        return address(host)
                .or(() -> dns(host.substring(wildcard.length()))
                        .map(name -> new GeneralName(GeneralName.dNSName, wildcard + name)))
                .orElseThrow(() -> new IllegalArgumentException(
                        "Host '" + host + "' is neither a DNS name nor an IP address; leave out any scheme or port"));
    }

    /** RFC 5280 compares names as text, so that {@code *.a.example} would get past an excluded {@code b.a.example}. */
    static void checkWildcards(X509Certificate leaf, X509Certificate issuer) {
        NameConstraints constraints = NameConstraints.getInstance(
                Extensions.getExtensionParsedValue(Bouncy.holder(issuer).getExtensions(), Extension.nameConstraints));
        if (constraints == null || constraints.getExcludedSubtrees() == null) {
            return;
        }
        for (GeneralSubtree subtree : constraints.getExcludedSubtrees()) {
            String excluded = subtree.getBase().getName().toString().toLowerCase(Locale.ROOT);
            if (subtree.getBase().getTagNo() == GeneralName.dNSName
                    && listed(leaf).stream().anyMatch(name -> matches(name.text(), excluded))) {
                throw new TrustException(Certificates.describe(leaf) + " covers '" + excluded + "', which "
                        + Certificates.describe(issuer) + " excludes");
            }
        }
    }

    static List<Name> listed(X509Certificate certificate) {
        List<Name> names = new ArrayList<>();
        try {
            Collection<List<?>> all = certificate.getSubjectAlternativeNames();
            for (List<?> entry : all == null ? List.<List<?>>of() : all) {
                boolean address = entry.get(0).equals(GeneralName.iPAddress);
                if ((address || entry.get(0).equals(GeneralName.dNSName)) && entry.get(1) instanceof String text) {
                    names.add(new Name(address, text));
                }
            }
            return names;
        } catch (CertificateParsingException e) {
            return List.of();
        }
    }

    private static boolean matches(String presented, String host) {
        // Lower-casing anything but ASCII could turn a foreign letter into a plain one.
        if (!US_ASCII.newEncoder().canEncode(presented)) {
            return false;
        }
        String name = presented.toLowerCase(Locale.ROOT);
        if (!name.startsWith("*.")) {
            return name.equals(host);
        }
        int dot = host.indexOf('.');
        boolean wholeTopLevelDomain = name.indexOf('.', 2) < 0;
        return dot > 0 && !wholeTopLevelDomain && host.substring(dot).equals(name.substring(1));
    }

    private static Optional<GeneralName> address(String host) {
        String bare = host.replaceFirst("^\\[(.*)]$", "$1").replaceFirst("^([^%]*:[^%]*)%.*", "$1");
        return IPAddress.isValid(bare) ? Optional.of(new GeneralName(GeneralName.iPAddress, bare)) : Optional.empty();
    }

    private static Optional<String> dns(String host) {
        try {
            return Optional.of(IDN.toASCII(host).toLowerCase(Locale.ROOT).replaceFirst("\\.$", ""))
                    .filter(name ->
                            name.length() < MAX_LENGTH && LABELS.matcher(name).matches());
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }
}
