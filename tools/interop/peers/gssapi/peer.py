"""One side of a GSSAPI exchange. Each line is a command and a token in base64, and is answered in kind.

usage: peer.py initiate|accept ntlm|spnego [USER PASSWORD]
"""
import base64
import sys

import gssapi

role, mechanism, *login = sys.argv[1:]
mech = gssapi.OID.from_int_seq({"ntlm": "1.3.6.1.4.1.311.2.2.10", "spnego": "1.3.6.1.5.5.2"}[mechanism])
if role == "accept":
    context = gssapi.SecurityContext(usage="accept", creds=gssapi.Credentials(usage="accept", mechs=[mech]))
else:
    creds = None
    if login:
        user = gssapi.Name(login[0], gssapi.NameType.user)
        creds = gssapi.raw.acquire_cred_with_password(user, login[1].encode(), usage="initiate", mechs=[mech]).creds
    flag = gssapi.RequirementFlag
    context = gssapi.SecurityContext(
        usage="initiate",
        name=gssapi.Name("host@localhost", gssapi.NameType.hostbased_service),
        creds=creds,
        mech=mech,
        # As in .NET, it does not ask for the detection of replays.
        flags=[flag.mutual_authentication, flag.integrity, flag.confidentiality],
    )

commands = {
    "step": lambda token: context.step(token or None),
    "wrap": context.encrypt,
    "sign": lambda data: context.wrap(data, False).message,
    "unwrap": context.decrypt,
    "name": lambda _: bytes(context.initiator_name).rstrip(b"\0"),
}
for line in sys.stdin:
    command, _, token = line.strip().partition(" ")
    try:
        print(base64.b64encode(commands[command](base64.b64decode(token)) or b"").decode(), flush=True)
    except gssapi.exceptions.GSSError as error:
        print("failed", " ".join(str(error).split()), flush=True)
