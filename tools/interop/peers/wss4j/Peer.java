// WSS4J as one side of a conversation. Its arguments are a folder of PEM files, its own name and its peer's.
// Each line of input is "secure OPTIONS XML" or "verify - XML", with the XML in base64, and gets one line of output.
import java.io.*;
import java.nio.file.*;
import java.security.*;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.*;
import javax.security.auth.callback.Callback;
import javax.xml.parsers.DocumentBuilderFactory;
import org.apache.ws.security.*;
import org.apache.ws.security.components.crypto.Merlin;
import org.apache.ws.security.message.*;
import org.apache.ws.security.message.token.*;
import org.apache.ws.security.util.*;
import org.w3c.dom.*;

public class Peer {
    static final String PASSPHRASE = "keys";
    static final java.util.Base64.Encoder ENCODER = java.util.Base64.getEncoder();
    static final Merlin crypto = new Merlin();
    static String own, other, password;
    // The key of the last EncryptedKey, and its encrypted form. Then the signatures of the last message that came in.
    static byte[] secret, wrapped;
    static final List<byte[]> signatures = new ArrayList<>();
    // The key of every security context.
    static final byte[] CONTEXT_KEY = "0123456789abcdef0123456789abcdef".getBytes();

    public static void main(String[] args) throws Exception {
        own = args[1];
        other = args[2];
        load(Path.of(args[0]));
        var input = new BufferedReader(new InputStreamReader(System.in));
        for (String line; (line = input.readLine()) != null; ) {
            var words = line.split(" ");
            try {
                var factory = DocumentBuilderFactory.newInstance();
                factory.setNamespaceAware(true);
                var document = factory.newDocumentBuilder().parse(new ByteArrayInputStream(java.util.Base64.getDecoder().decode(words[2])));
                var found = words[0].equals("verify") ? verify(document) : secure(document, List.of(words[1].split(",")));
                System.out.println(found + " " + ENCODER.encodeToString(DOM2Writer.nodeToString(document.getDocumentElement()).getBytes("UTF-8")));
            } catch (Exception error) {
                System.out.println("error " + ENCODER.encodeToString((error + " " + error.getCause()).getBytes()));
            }
        }
    }

    static void load(Path folder) throws Exception {
        WSSConfig.init();
        password = Files.readString(folder.resolve("password"));
        var store = KeyStore.getInstance("JKS");
        store.load(null, null);
        for (var name : List.of("ca", own, other)) {
            var certificate = CertificateFactory.getInstance("X.509").generateCertificate(Files.newInputStream(folder.resolve(name + ".crt")));
            var der = name.equals(own) ? java.util.Base64.getMimeDecoder().decode(Files.readString(folder.resolve(name + ".key")).replaceAll("-----.*", "")) : null;
            if (der == null) store.setCertificateEntry(name, certificate);
            else store.setKeyEntry(name, KeyFactory.getInstance("RSA").generatePrivate(new PKCS8EncodedKeySpec(der)), PASSPHRASE.toCharArray(), new Certificate[] { certificate });
        }
        crypto.setKeyStore(store);
    }

    static void answer(Callback[] callbacks) {
        var callback = (WSPasswordCallback) callbacks[0];
        switch (callback.getUsage()) {
            case WSPasswordCallback.USERNAME_TOKEN -> callback.setPassword(password);
            case WSPasswordCallback.DECRYPT -> callback.setPassword(PASSPHRASE);
            default -> callback.setKey(callback.getIdentifier().startsWith("urn:") ? CONTEXT_KEY : secret);
        }
    }

    /** Checks and decrypts a message, and lists what was signed and what was encrypted. */
    @SuppressWarnings("unchecked")
    static String verify(Document document) throws Exception {
        var found = new TreeSet<String>();
        signatures.clear();
        for (var result : new WSSecurityEngine().processSecurityHeader(document, null, Peer::answer, crypto)) {
            int action = (Integer) result.get(WSSecurityEngineResult.TAG_ACTION);
            if (action == WSConstants.UT) found.add("user");
            if (action == WSConstants.SIGN) signatures.add((byte[]) result.get(WSSecurityEngineResult.TAG_SIGNATURE_VALUE));
            if (result.get(WSSecurityEngineResult.TAG_ENCRYPTED_EPHEMERAL_KEY) instanceof byte[] key) {
                wrapped = key;
                secret = (byte[]) result.get(WSSecurityEngineResult.TAG_SECRET);
            }
            for (var part : (List<WSDataRef>) Objects.requireNonNullElse(result.get(WSSecurityEngineResult.TAG_DATA_REF_URIS), List.of()))
                found.add((action == WSConstants.SIGN ? "signed:" : "encrypted:") + part.getName().getLocalPart());
        }
        return String.join(",", found);
    }

    static String secure(Document document, List<String> options) throws Exception {
        var envelope = document.getDocumentElement();
        var signed = new ArrayList<WSEncryptionPart>();
        for (Node node = envelope.getFirstChild().getFirstChild(); node != null; node = node.getNextSibling())
            signed.add(new WSEncryptionPart(node.getLocalName(), node.getNamespaceURI(), ""));
        signed.add(new WSEncryptionPart("Body", envelope.getNamespaceURI(), ""));
        signed.add(new WSEncryptionPart("Timestamp", WSConstants.WSU_NS, ""));
        var hidden = new ArrayList<>(List.of(new WSEncryptionPart("Body", envelope.getNamespaceURI(), "Content")));
        var header = new WSSecHeader();
        header.insertSecurityHeader(document);
        new WSSecTimestamp().build(document, header);
        if (options.contains("confirm")) {
            for (var value : signatures) {
                var confirmation = new WSSecSignatureConfirmation();
                confirmation.build(document, value, header);
                signed.add(new WSEncryptionPart(confirmation.getId()));
            }
        }
        if (options.contains("digest")) {
            var user = new WSSecUsernameToken();
            user.setUserInfo(own, password);
            user.build(document, header);
            signed.add(new WSEncryptionPart(user.getId()));
        }
        if (options.contains("asymmetric")) asymmetric(document, header, options, signed, hidden);
        else symmetric(document, header, options, signed, hidden);
        return "ok";
    }

    static WSSecSignature signer(List<String> options, int reference, List<WSEncryptionPart> parts) {
        var signature = new WSSecSignature();
        signature.setUserInfo(own, PASSPHRASE);
        signature.setKeyIdentifierType(reference);
        signature.setParts(parts);
        if (options.contains("sha256")) {
            signature.setSignatureAlgorithm("http://www.w3.org/2001/04/xmldsig-more#rsa-sha256");
            signature.setDigestAlgo("http://www.w3.org/2001/04/xmlenc#sha256");
        }
        return signature;
    }

    static void asymmetric(Document document, WSSecHeader header, List<String> options, List<WSEncryptionPart> signed, List<WSEncryptionPart> hidden) throws Exception {
        var reference = options.contains("thumbprint") ? WSConstants.THUMBPRINT_IDENTIFIER
            : options.contains("subject-key-identifier") ? WSConstants.SKI_KEY_IDENTIFIER
            : options.contains("issuer-serial") ? WSConstants.ISSUER_SERIAL : WSConstants.BST_DIRECT_REFERENCE;
        var encryption = new WSSecEncrypt();
        encryption.setUserInfo(other);
        encryption.setKeyIdentifierType(WSConstants.ISSUER_SERIAL);
        encryption.setKeyEncAlgo(WSConstants.KEYTRANSPORT_RSAOEP);
        encryption.setSymmetricEncAlgorithm(options.contains("gcm") ? WSConstants.AES_256_GCM : options.contains("3des") ? WSConstants.TRIPLE_DES : WSConstants.AES_256);
        encryption.setParts(hidden);
        if (options.contains("encrypt-first")) encryption.build(document, crypto, header);
        signer(options, reference, signed).build(document, crypto, header);
        if (!options.contains("encrypt-first")) encryption.build(document, crypto, header);
    }

    static void symmetric(Document document, WSSecHeader header, List<String> options, List<WSEncryptionPart> signed, List<WSEncryptionPart> hidden) throws Exception {
        var signature = new WSSecDKSign();
        var encryption = new WSSecDKEncrypt();
        var context = options.stream().filter(option -> option.startsWith("urn:")).findFirst();
        var key = new WSSecEncryptedKey();
        var fresh = options.contains("request");
        if (fresh) {
            secret = new byte[32];
            new SecureRandom().nextBytes(secret);
            key.setEphemeralKey(secret);
            key.setSymmetricEncAlgorithm(WSConstants.AES_256);
            key.setUserInfo(other);
            key.setKeyIdentifierType(WSConstants.THUMBPRINT_IDENTIFIER);
            key.setKeyEncAlgo(WSConstants.KEYTRANSPORT_RSAOEP);
            key.prepare(document, crypto);
        }
        for (WSSecDerivedKeyBase each : List.of(signature, encryption)) {
            each.setWscVersion(options.contains("1.3") ? 2 : 1);
            var reference = new SecurityTokenReference(document);
            if (context.isPresent()) {
                var target = new Reference(document);
                target.setURI(context.get());
                reference.setReference(target);
                each.setExternalKey(CONTEXT_KEY, reference.getElement());
            } else if (fresh) {
                each.setExternalKey(secret, key.getId());
                each.setCustomValueType(WSConstants.WSS_ENC_KEY_VALUE_TYPE);
            } else {
                reference.setKeyIdentifierEncKeySHA1(ENCODER.encodeToString(MessageDigest.getInstance("SHA-1").digest(wrapped)));
                each.setExternalKey(secret, reference.getElement());
            }
        }
        signature.setSignatureAlgorithm(WSConstants.HMAC_SHA1);
        signature.setDerivedKeyLength(24);
        signature.setParts(signed);
        signature.build(document, header);
        if (options.contains("endorse"))
            signer(options, WSConstants.BST_DIRECT_REFERENCE, List.of(new WSEncryptionPart(signature.getSignatureId()))).build(document, crypto, header);
        encryption.setSymmetricEncAlgorithm(WSConstants.AES_256);
        hidden.add(new WSEncryptionPart(signature.getSignatureId(), "Element"));
        encryption.setParts(hidden);
        encryption.build(document, header);
        if (fresh) key.prependToHeader(header);
    }
}
