import type { SecurityContext } from "../../../../packages/spnego/src/context.ts";
import { ownAccounts } from "../../../../packages/spnego/src/ntlm/accounts.ts";
import { NtlmClient } from "../../../../packages/spnego/src/ntlm/client.ts";
import { hmacMd5, responseKey } from "../../../../packages/spnego/src/ntlm/keys.ts";
import { PAIRS, readAuthenticate } from "../../../../packages/spnego/src/ntlm/messages.ts";
import { NtlmService } from "../../../../packages/spnego/src/ntlm/service.ts";
import { SpnegoClient, SpnegoService } from "../../../../packages/spnego/src/spnego/negotiation.ts";
import { joinParts, splitParts, type Target } from "../target.ts";

const LOGIN = { username: "ann", domain: "CORP", password: "secret" };
const CHALLENGE = {
  nonce: Buffer.alloc(8, 1),
  pairs: new Map([PAIRS.computer, PAIRS.timestamp].map((id) => [id, Buffer.alloc(8, 2)])),
};
const channelBinding = Buffer.from("channel");

const ntlm = (): NtlmClient =>
  new NtlmClient(LOGIN, { target: "host/a", protection: "encrypt-and-sign", channelBinding }, (size) =>
    Buffer.alloc(size, 3),
  );
const CLIENTS = [ntlm, (): SecurityContext => new SpnegoClient("ntlm", ntlm())];
const service = (): SecurityContext =>
  new SpnegoService((name) =>
    name === "ntlm"
      ? new NtlmService(
          ownAccounts(() => LOGIN.password),
          { channelBinding },
          CHALLENGE,
        )
      : undefined,
  );

// A user who knows a password can send any blob, so the proof is made to fit, and the code behind it is reached.
function prove(token: Buffer): void {
  const at = token.indexOf("NTLMSSP\0\x03");
  if (at < 0) return;
  const { ntResponse, username, domain } = readAuthenticate(token.subarray(at));
  hmacMd5(responseKey(username, domain, LOGIN.password), CHALLENGE.nonce, ntResponse.subarray(16)).copy(ntResponse);
}

/** An input's first byte chooses the side, and the peer's tokens follow. */
export async function windows(): Promise<Target> {
  const seeds: Buffer[] = [];
  for (const [index, make] of CLIENTS.entries()) {
    const sides = [make(), service()] as const;
    const sent: [Buffer[], Buffer[]] = [[], []];
    let token = await sides[0].step();
    for (let turn: 0 | 1 = 0; token; turn = turn ? 0 : 1) {
      sent[turn].push(token);
      token = await sides[turn ? 0 : 1].step(token);
    }
    for (const turn of [0, 1] as const) {
      const tokens = joinParts([...sent[turn], sides[turn].wrap(Buffer.from("data"))]);
      seeds.push(Buffer.concat([Buffer.of(turn ? index : 2), tokens]));
    }
  }
  return {
    seeds,
    textual: 0,
    async run(input) {
      const client = CLIENTS[(input[0] ?? 0) % 3]?.();
      await client?.step();
      const side = client ?? service();
      for (const token of splitParts(input.subarray(1))) {
        prove(token);
        if (side.done) side.unwrap(token);
        else await side.step(token);
      }
    },
  };
}
