"""Calls Echo with zeep, and prints the result. Arguments: a folder of PEM files, the WSDL's address, and a kind of token."""
import sys
from datetime import datetime, timedelta, timezone

import zeep
from zeep.wsse import BinarySignature, Compose, Signature, UsernameToken, utils

folder, wsdl, kind = sys.argv[1:]


class Timestamp:
    def apply(self, envelope, headers):
        now = datetime.now(timezone.utc)
        times = [utils.WSU.Created(now.isoformat()), utils.WSU.Expires((now + timedelta(minutes=1)).isoformat())]
        utils.get_security_header(envelope).append(utils.WSU.Timestamp(*times))
        return envelope, headers

    def verify(self, envelope):
        pass


if kind == "digest":
    token = UsernameToken("alice", open(f"{folder}/password").read(), use_digest=True)
else:
    token = (BinarySignature if kind == "binary" else Signature)(f"{folder}/alice.key", f"{folder}/alice.crt")
    # zeep checks a reply against the certificate that it holds, which by default is its own.
    service = open(f"{folder}/service.crt", "rb").read()
    token.verify = lambda envelope: zeep.wsse.signature._verify_envelope_with_key(envelope, zeep.wsse.signature._make_verify_key(service))

print(zeep.Client(wsdl, wsse=Compose([Timestamp(), token])).service.Echo("from <zeep>"))
