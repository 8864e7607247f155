import { IndigoError } from "@indigojs/core";
import fc from "fast-check";
import { expect, it } from "vitest";
import { parseTarget, UriTemplate } from "./template.ts";

const boundBy = (template, target) => UriTemplate.choose([{ template }], parseTarget(target))?.[1];
const match = (template, target) => {
  const bound = boundBy(new UriTemplate(template), target);
  return bound && Object.fromEntries(bound);
};
const joined = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 9 }).map((all) => all.join(""));

it.each([
  ["", "", {}],
  ["/", "/?a", {}],
  ["a/{b}", "/A/x%2Fy", { b: "x/y" }],
  ["a/{b}", "/a/", undefined],
  ["{a}.{b}", "/x.y.z", { a: "x", b: "y.z" }],
  ["a/{b=1}/{c=null}", "/a", { b: "1", c: null }],
  ["a/{*B}", "/a/x/y/", { b: "x/y" }],
  ["a/*", "/a", undefined],
  ["a?k=v&n={n}#f", "/a?N=1&K=v&n=2", { n: "1,2" }],
  ["a?k=v", "/a?k=w", undefined],
])("%j matches %j as %j", (template, target, values) => {
  expect(match(template, target)).toEqual(values);
});

it.each([
  ["/a/b", "a/b"],
  ["/a/c", "a/{x}"],
  ["/a/ab.c", "a/a{x}.c"],
  ["/a/ab", "a/a{x}"],
  ["/a/b.c", "a/{x}.c"],
  ["/a/b.d", "a/{x}.{y}"],
  ["/a/b/c", "a/*"],
  ["/b/b", "{x}/b"],
  ["/a/c?k=1", "a/{x}?k=1"],
  ["/c/d?k=1", "c/d?k=1"],
  ["/c/d", undefined],
  ["/c/e", "*"],
])("%s goes to %s", (target, winner) => {
  const texts = [
    "*",
    "a/*",
    "{x}/b",
    "a/{x}",
    "a/{x}?k=1",
    "a/{x}.{y}",
    "a/{x}.c",
    "a/a{x}",
    "a/a{x}.c",
    "a/b",
    "c/d?k=1",
  ];
  const all = texts.map((text) => ({ text, template: new UriTemplate(text) }));
  all.sort((a, b) => UriTemplate.compare(a.template, b.template));
  expect(UriTemplate.choose(all, parseTarget(target))?.[0].text).toBe(winner);
});

it.each(["{a}{b}", "*/a", "{a}/{A}", "a{", "{}", "?{a}=b", "?a=x{b}", "x{a=1}"])("refuses %j", (text) => {
  expect(() => new UriTemplate(text)).toThrow(`The uriTemplate ${JSON.stringify(text)}`);
});

it("parses any text or refuses it, and reads back whatever it binds", () => {
  const template = joined(
    "a",
    "/",
    "/",
    "{x}",
    "{y}",
    "{*z}",
    "*",
    ".",
    "?",
    "&",
    "k={q}",
    "k=v",
    "{w=1}",
    "{",
    "%",
    "#",
  );
  const value = fc.oneof(fc.string({ unit: "grapheme" }), joined(".", "/", "a", "%2F", "?", "\\", "+"));
  let bound = 0;
  const check = (text, values, target) => {
    try {
      const parsed = new UriTemplate(text);
      boundBy(parsed, target);
      const given = new Map(
        [...parsed.pathVariables, ...parsed.queryVariables].map((name, index) => [name, values[index]]),
      );
      const url = new URL(`http://localhost/base${parsed.bind(given)}`);

      expect([url.pathname.slice(0, 6), boundBy(parsed, url.pathname.slice(5) + url.search)]).toEqual([
        "/base/",
        given,
      ]);
      bound += given.size;
    } catch (thrown) {
      if (!(thrown instanceof IndigoError)) throw thrown;
    }
  };
  fc.assert(fc.property(template, fc.array(value, { minLength: 5 }), value, check), { numRuns: 10_000 });
  expect(bound).toBeGreaterThan(500);
});
