import { bank, wiretap } from "@indigojs/testing/security";
import { messageSecurity, SecurityError, wsHttp } from "indigojs";
import { expect } from "vitest";

export const DIRECT = { negotiate: false, secureConversation: false };
export const MODES = {
  asymmetric: { ...DIRECT, protection: "asymmetric", protectionLevel: "sign" },
  symmetric: { ...DIRECT, protectionLevel: "sign" },
  conversation: { negotiate: false, protectionLevel: "sign" },
};
export const ORDER = { Account: "north", Sum: 5 };
export const BODY = /<s:Body.*<\/s:Body>/s;
export const ACCOUNT = /<(\w+:)?Account.*<\/\1Account>/s;
export const SIGNATURE = /<ds:Signature .*?<\/ds:Signature>/s;
export const TIMESTAMP = /<u:Timestamp.*?<\/u:Timestamp>/s;
export const withoutId = (text) => text.replace(/ u:Id="[^"]*"/, "");
export const inHeader = (text, added) => text.replace("</s:Header>", () => `${added}</s:Header>`);
export const inSecurity = (text, added) => text.replace("</o:Security>", () => `${added}</o:Security>`);
export const forged = (body) => body.replace(">5<", ">5000<");
export const GENERIC = {
  reason: "The security of the message could not be verified.",
  detail: [],
  subcodes: [{ localName: "InvalidSecurity" }],
};

export async function setUp(
  options,
  { client = "certificate", own = options, credentials, preset = wsHttp, ...more } = {},
) {
  const host = await bank(preset({ security: messageSecurity(client, options) }), more);
  const tap = wiretap();
  const binding = preset({ security: messageSecurity(client, own), encoder: tap.encoder });
  const post = async (body) => {
    const headers = { "content-type": "application/soap+xml; charset=utf-8" };
    return (await fetch(host.endpoint.address, { method: "POST", headers, body })).text();
  };
  /** Makes a call that must be refused for this cause, with the one fault. */
  const refuses = async (cause, fault = GENERIC) => {
    const before = host.calls.length;
    const error = await bankClient.Pay(ORDER).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SecurityError);
    expect(error.unverifiedFault).toMatchObject(fault);
    expect(host.errors.at(-1).error.message).toMatch(cause);
    expect(host.calls).toHaveLength(before);
  };
  const bankClient = host.connect(credentials, { binding });
  return { ...host, tap, post, refuses, client: bankClient };
}

export const ALTERED = /cannot be decrypted, or its signature does not match/;
