// A complex type that has been much used runs generated code. A new one runs the loops, which are the oracle here.
import { TextXmlReader, TextXmlWriter, XmlElement } from "@indigojs/xml";
import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { complexType, dataContract, t } from "../index.ts";
import { Code } from "../types/code.ts";
import { readRoot } from "../types/type.ts";
import { Usage } from "../types/usage.ts";

const NAMES = [..."ABCDEFG"];
const traits = fc.subarray(["optional", "nullable", "repeated", "twice", "required", "default", "orDefault"], {
  maxLength: 2,
});
const { particle } = fc.letrec((tie) => ({
  particle: fc.oneof(
    { maxDepth: 2 },
    { weight: 8, arbitrary: fc.record({ name: fc.constantFrom(...NAMES), traits }) },
    { weight: 1, arbitrary: fc.record({ any: fc.constant(true), traits }) },
    {
      weight: 4,
      arbitrary: fc.record({
        group: fc.constantFrom("choice", "sequence"),
        traits,
        members: fc.array(tie("particle"), { minLength: 1, maxLength: 3 }),
      }),
    },
  ),
}));
const schema = fc.record({
  plain: fc.boolean(),
  attribute: fc.constantFrom("none", "optional", "required"),
  members: fc.array(particle, { maxLength: 4 }),
});

function membersOf(particles, plain, key = "k") {
  const entries = particles.map(({ name, any, group, members, traits }, index) => {
    const own = key + index;
    let spec =
      group && !plain
        ? t[group](membersOf(members, plain, own))
        : any && !plain
          ? t.anyElement()
          : t.int.named(name ?? "H");
    for (const trait of traits) {
      const bounds = { repeated: {}, twice: { max: 2 }, required: { min: 1 } }[trait];
      if (bounds) spec = plain ? spec : spec.repeated(bounds);
      else if (trait === "optional" || name)
        spec = trait === "default" ? (plain ? spec : spec.default("7")) : spec[trait]();
    }
    return [own, spec];
  });
  return Object.fromEntries(entries);
}

function typeOf({ plain, attribute, members }) {
  const id = { none: undefined, optional: t.int.attribute().optional(), required: t.int.attribute() }[attribute];
  const all = { ...(id && !plain && { id }), ...membersOf(members, plain) };
  return (plain ? dataContract : complexType)({ name: "R", namespace: "urn:r", members: all });
}

function outcome(work) {
  try {
    return { value: work() };
  } catch (error) {
    return { error: `${error.code}: ${error.message}` };
  }
}

const read = (type, xml, watchful = false) =>
  outcome(() => readRoot(new TextXmlReader(xml), type.rootName, type, { watchful }));
const write = (type, value) =>
  outcome(() => {
    const writer = new TextXmlWriter();
    type.write(writer, value);
    return `${writer}`;
  });

const child = fc
  .tuple(
    fc.constantFrom(...NAMES, "H", "X"),
    fc.constantFrom(">1<", ">2<", ">3<", ">4<", "><", ">x<", ' i:nil="true"><', ' xmlns="urn:o">5<'),
  )
  .map(([name, rest]) => `<${name}${rest}/${name}>`);
const namesIn = (particles) => particles.flatMap(({ name, members }) => (members ? namesIn(members) : (name ?? "H")));
const stray = fc.constantFrom(undefined, null, 1, "x", [], [1], [1, 2, 3], [null], {}, [{}]);

it("reads and writes alike when new and when much used", () => {
  const compile = vi.spyOn(Code.prototype, "compileShared");
  const isDue = vi.spyOn(Usage.prototype, "count").mockReturnValue(false);
  const counts = { read: 0, written: 0 };
  fc.assert(
    fc.property(schema, fc.gen(), (definition, gen) => {
      const used = outcome(() => typeOf(definition)).value;
      fc.pre(used !== undefined);
      isDue.mockReturnValue(true);
      read(used, '<R xmlns="urn:r"/>');
      write(used, {});
      isDue.mockReturnValue(false);
      for (let round = 0; round < 12; round++) {
        const children = namesIn(definition.members).flatMap((name) =>
          Array(gen(fc.constantFrom, 0, 1, 1, 1, 2, 3)).fill(`<${name}>${round}</${name}>`),
        );
        if (round % 2 === 1)
          children.splice(
            gen(fc.nat, children.length),
            0,
            gen(() => child),
          );
        const attribute = gen(fc.constantFrom, ' id="1"', ' id="1"', ' id="1"', "", ' id="x"', ' o:id="1"');
        const xml = `<R xmlns="urn:r" xmlns:o="urn:o" xmlns:i="http://www.w3.org/2001/XMLSchema-instance"${attribute}>${children.join(round % 3 ? "" : "\n")}</R>`;
        const watchful = round % 4 > 1;
        const expected = read(typeOf(definition), xml, watchful);
        expect(read(used, xml, watchful), xml).toStrictEqual(expected);
        if (expected.error) continue;
        counts.read++;
        const key = gen(fc.constantFrom, "id", "k0", "k1", "k00", "k01", "k10", "k2", "other");
        for (const value of [
          expected.value,
          { ...expected.value, [key]: gen(() => stray) },
          { ...expected.value, [key]: XmlElement.parse("<X/>") },
        ]) {
          const text = write(typeOf(definition), value);
          expect(write(used, value)).toEqual(text);
          if (text.value) counts.written++;
        }
      }
    }),
    { numRuns: Number(process.env.RUNS ?? 250) },
  );
  expect(compile.mock.results.filter(({ value }) => value).length).toBeGreaterThan(250);
  expect(Math.min(counts.read, counts.written)).toBeGreaterThan(500);
});
