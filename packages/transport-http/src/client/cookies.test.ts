import { CookieJar } from "tough-cookie";
import { expect, it, onTestFinished, vi } from "vitest";
import { OwnJar } from "./cookies.ts";

const PLACES = [
  "https://a.corp.example/shop/orders",
  "http://a.corp.example/shop",
  "https://a.corp.example/shopping",
  "https://b.corp.example/",
  "https://x.a.corp.example/shop/",
  "https://other.example/shop/orders",
];

it.each([
  [["id=1"]],
  [["id=a%20b=c; Path=/; HttpOnly", "deep=2; path=/shop"]],
  [["id=1; Domain=.Corp.example; Path=/", "own=2; Domain=a.corp.example"]],
  [["id=1; Domain=other.example", "top=2; Domain=example; Path=/"]],
  [["id=1; Secure; Path=/", "id=2; Secure; Path=/", "relative=3; Path=shop"]],
  [
    [
      "id=1",
      "id=; Max-Age=0",
      "old=1; Expires=Thu, 01-Jan-1970 00:00:00 GMT",
      "new=1; Expires=Fri, 01 Jan 2100 00:00:00 GMT",
    ],
  ],
  [
    [
      "id=1; Max-Age=60; Expires=Thu, 01 Jan 1970 00:00:00 GMT",
      "odd=1; Expires=never; Max-Age=soon",
      'q="a b"',
      "nameless",
    ],
  ],
])("sends what tough-cookie sends after %j", (lines) => {
  const [own, reference] = [new OwnJar(), new CookieJar()];
  for (const line of lines) {
    own.setCookie(line, PLACES[0]);
    reference.setCookieSync(line, PLACES[0], { ignoreError: true });
  }
  expect(PLACES.map((url) => own.getCookieString(url))).toEqual(
    PLACES.map((url) => reference.getCookieStringSync(url)),
  );
});

it("prints nothing of a server's malformed cookies", () => {
  const printers = ["error", "warn"].map((name) => vi.spyOn(console, name));
  onTestFinished(() => vi.restoreAllMocks());
  const jar = new OwnJar();
  for (const line of ["odd=1; Expires=never; Max-Age=soon", "__proto__=1", "id=1; __proto__=2"])
    jar.setCookie(line, PLACES[0]);
  expect(printers.flatMap(({ mock }) => mock.calls)).toEqual([]);
});
