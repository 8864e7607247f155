import { parseContentType } from "@indigojs/core";
import { parseChallenges } from "../../../../packages/http-server/src/challenges.ts";
import type { Target } from "../target.ts";

export const http: Target = {
  seeds: [
    'Digest realm="a \\"b\\"", qop="auth, auth-int", nonce=abc, Negotiate YII=, Basic realm=x',
    'multipart/related; type="application/xop+xml"; start="<a>"; boundary="b;c"; charset=utf-8',
  ].map((text) => Buffer.from(text)),
  textual: 3,
  run: (input) => [parseChallenges(input.toString("latin1")), parseContentType(input.toString("latin1"))],
};
