// These take longer to load than all of Indigo, and most programs never read a certificate. In this form they load at
// their first use, and bundlers still find them.
exports.x509 = () => require("@peculiar/asn1-x509");
exports.pkcs12 = () => require("@peculiar/asn1-pfx");
exports.rsa = () => require("@peculiar/asn1-rsa");
exports.schema = () => require("@peculiar/asn1-schema");
