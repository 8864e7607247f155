// The UsernameToken profile.

import { randomBytes } from "node:crypto";
import type { Credentials } from "@indigojs/core";
import { checkedUser } from "@indigojs/trust";
import type { XmlElement } from "@indigojs/xml";
import { detached } from "@indigojs/xml";
import { sameBytes, samePassword, sha1 } from "../crypto/keys.ts";
import { refused } from "../errors.ts";
import { BASE64, PASSWORD_DIGEST, PASSWORD_TEXT, WSU, wsse, wsu, wsuId } from "../names.ts";
import type { Settings } from "../settings.ts";
import { base64, bytesOf, only, timeOf, timeText } from "../xml/read.ts";
import { checkAge, type Replays } from "./freshness.ts";
import { newId } from "./tokens.ts";

function digestOf(nonce: Uint8Array, created: string, password: string): Buffer {
  return sha1(Buffer.concat([nonce, Buffer.from(created + password)]));
}

export function usernameToken({ username = "", password = "", domain }: Credentials, settings: Settings): XmlElement {
  const token = (...proof: XmlElement[]): XmlElement =>
    wsse(
      "UsernameToken",
      { id: wsuId(newId()) },
      wsse("Username", {}, domain ? `${domain}\\${username}` : username),
      ...proof,
    );
  if (settings.passwordType === "text") return token(wsse("Password", { Type: PASSWORD_TEXT }, password));
  const [nonce, created] = [randomBytes(16), timeText(Date.now())];
  return token(
    wsse("Password", { Type: PASSWORD_DIGEST }, base64(digestOf(nonce, created, password))),
    wsse("Nonce", { EncodingType: BASE64 }, base64(nonce)),
    wsu("Created", {}, created),
  );
}

/** Returns the token's user, and the name that it has proved if its password is right. */
export async function checkUsername(
  token: XmlElement,
  { checkPassword, passwordOf }: Credentials,
  settings: Settings,
  replays: Replays,
): Promise<{ readonly username: string; readonly name: string | undefined }> {
  const username = detached(only(token, "Username").text);
  const proof = only(token, "Password");
  const digest = settings.passwordType === "digest";
  if ((proof.attribute("Type") ?? PASSWORD_TEXT) !== (digest ? PASSWORD_DIGEST : PASSWORD_TEXT))
    throw refused(
      `its password is not of the type "${settings.passwordType}". Use the same passwordType on both sides`,
    );
  if (!digest && checkPassword)
    return { username, name: await checkedUser(username, checkPassword, { password: proof.text }, checkPassword) };
  const checkWith = (fits: (password: string) => boolean): Promise<string | undefined> =>
    checkedUser(username, passwordOf as object, {}, async (user) => {
      const known = await passwordOf?.(user);
      // An unknown user costs the same work as a known one.
      return fits(typeof known === "string" ? known : "") && typeof known === "string";
    });
  if (!digest) return { username, name: await checkWith((password) => samePassword(proof.text, password)) };
  const [nonce, created] = [bytesOf(only(token, "Nonce")), only(token, "Created", WSU).text];
  const until = checkAge(timeOf(created), undefined, settings);
  const name = await checkWith((password) => sameBytes(bytesOf(proof), digestOf(nonce, created, password)));
  // The digest is remembered and not the nonce, since bytes can be moved between the nonce and the time.
  if (name !== undefined) replays.admit(bytesOf(proof), until);
  return { username, name };
}
