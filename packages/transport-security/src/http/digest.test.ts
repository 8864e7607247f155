import { expect, it } from "vitest";
import { digest } from "./digest.ts";
import { digestResponse } from "./digest-response.ts";
import { Nonces } from "./nonces.ts";

it.each([
  ["MD5", "8ca523f5e9506fed4657c9700eebdbec"],
  ["SHA-256", "753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"],
])("gives the response of RFC 7616's example with %s", (algorithm, response) => {
  const fields = {
    algorithm,
    username: "Mufasa",
    realm: "http-auth@example.org",
    nonce: "7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v",
    method: "GET",
    uri: "/dir/index.html",
    counted: { nc: "00000001", cnonce: "f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ" },
  };
  expect(digestResponse(fields, "Circle of Life")).toBe(response);
});

// Enough of a parser for the headers that the scheme itself writes.
function parsed(header) {
  const pairs = [...header.matchAll(/(\w+)=(?:"([^"]*)"|([^,]*))/g)].map(([, name, quoted, bare]) => [
    name,
    quoted ?? bare,
  ]);
  return { scheme: "digest", parameters: new Map(pairs) };
}

async function parties() {
  const judge = digest("shop").service({ passwordOf: ({ username }) => (username === "ann" ? "secret" : undefined) });
  const ask = (header, target = "/a?b") => judge({ method: "POST", target, authorization: header && parsed(header) });
  const challenges = (await ask()).challenges.map(parsed);
  const legsOf = (credentials) =>
    digest("").client(credentials)({ method: "POST", url: new URL("http://shop.test/a?b") });
  return { ask, challenges, legsOf };
}

it("takes an answer once, and only for its own target", async () => {
  const { ask, challenges, legsOf } = await parties();
  const header = legsOf({ username: "ann", password: "secret" }).next(challenges.toReversed());
  expect(header).toContain("algorithm=SHA-256");
  expect((await ask(header, "/other")).identity).toBeUndefined();
  expect((await ask(header)).identity).toEqual({ name: "ann", kind: "username" });
  expect(await ask(header)).toEqual({ challenges: [expect.stringContaining("stale=true"), expect.anything()] });
});

it("refuses an unknown user with an empty password", async () => {
  const { ask, challenges, legsOf } = await parties();
  expect((await ask(legsOf({ username: "bo", password: "" }).next(challenges))).error.message).toMatch(/unknown/);
});

it("answers again only when the nonce was stale", async () => {
  const { challenges, legsOf } = await parties();
  const legs = legsOf({ username: "ann", password: "secret" });
  legs.next(challenges);
  expect(legs.next([parsed('nonce="n", qop="auth", stale=TRUE')])).toContain('nonce="n"');
  expect(legs.next(challenges)).toBeUndefined();
});

it("keeps a session's key for as long as its nonce, with a -sess algorithm", () => {
  const begin = digest("").client({ username: "ann", password: "secret" });
  const answer = (challenges) =>
    parsed(begin({ method: "POST", url: new URL("http://shop.test/") }).next(challenges)).parameters;
  const challenge = (nonce) => [parsed(`nonce="${nonce}", qop="auth", algorithm=MD5-sess`)];
  const [first, second, fresh] = [answer(challenge("a")), answer(), answer(challenge("b"))];
  expect([second.get("cnonce"), second.get("nc")]).toEqual([first.get("cnonce"), "00000002"]);
  expect(fresh.get("cnonce")).not.toBe(first.get("cnonce"));
});

it("takes each count of a nonce once, in any order, while it is fresh and its own", () => {
  const nonces = new Nonces();
  const nonce = nonces.issue(1000);
  expect([2, 1, 2, 0, 1025].map((count) => nonces.use(nonce, count, 2000))).toEqual([true, true, false, false, false]);
  expect(nonces.use(`${nonce}=`, 1, 2000)).toBe(false);
  expect(nonces.use(nonce, 3, 302_000)).toBe(false);
  expect(new Nonces().use(nonce, 1, 2000)).toBe(false);
});

it("takes no nonce again that it has had to forget", () => {
  const nonces = new Nonces(2);
  const issued = [1, 2, 3].map((time) => nonces.issue(time));
  expect([...issued, issued[0]].map((nonce) => nonces.use(nonce, 1, 10))).toEqual([true, true, true, false]);
});
