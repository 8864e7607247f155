import { TextXmlReader, TextXmlWriter } from "@indigojs/xml";
import { expect, it, vi } from "vitest";
import { dataContract } from "./data-contract.ts";
import { t } from "./t.ts";
import { Usage } from "./usage.ts";

const ODD = '"]; throw 1; //\u2028`x`\\';
const GOOD = { A: 1, B: "b", C: null, [ODD]: true };

function contract(isMuchUsed) {
  const members = { A: t.int, B: t.string.optional(), C: t.list(t.int).nullable(), [ODD]: t.boolean.named("D") };
  const type = dataContract({ name: "R", namespace: 'urn:"x', members });
  vi.spyOn(Usage.prototype, "count").mockReturnValue(false).mockReturnValueOnce(isMuchUsed);
  type.write(new TextXmlWriter(), GOOD);
  return type;
}

function outcome(work) {
  try {
    return work();
  } catch (error) {
    return `${error.code}: ${error.message}`;
  }
}

class WithGetter {
  C = [];
  stray = 1;
  [ODD] = false;
  get A() {
    return 1;
  }
}

it.each([
  GOOD,
  { ...GOOD, B: undefined, C: [1, 2] },
  { ...GOOD, A: undefined },
  { ...GOOD, A: undefined, a: 1 },
  { ...GOOD, A: null },
  { ...GOOD, C: [1, "2"] },
  { ...GOOD, E: 1 },
  new WithGetter(),
])("writes %j alike when new and when much used", (value) => {
  const write = (type) => {
    const writer = new TextXmlWriter();
    type.write(writer, value);
    return `${writer}`;
  };
  expect(outcome(() => write(contract(true)))).toBe(outcome(() => write(contract(false))));
});

it.each([
  "<A>1</A><B>b</B><C/><D>true</D>",
  ' <A>1</A> <C i:nil="true"/> <D>1</D> ',
  "<D>1</D><C/><A>1</A>",
  "<A>1</A><New/><C/><D>1</D><Newer/>",
  "<A>1</A><B/><C/><D>1</D><A>2</A>",
  "<A>1</A><B/><C/>",
  "<A>x</A><C/><D>1</D>",
  '<A i:nil="true"/><C/><D>1</D>',
  "<A>1</A> </B>",
  "",
])("reads %s alike when new and when much used", (content) => {
  const xml = `<R xmlns='urn:"x' xmlns:i="http://www.w3.org/2001/XMLSchema-instance">${content}</R>`;
  const read = (type) => outcome(() => type.read(new TextXmlReader(xml)));
  expect(read(contract(true))).toStrictEqual(read(contract(false)));
});

it("keeps apart the member types of contracts that share their code", () => {
  vi.spyOn(Usage.prototype, "count").mockReturnValue(true);
  const [numbers, flags] = [t.int, t.boolean].map((A) => dataContract({ name: "R", namespace: "", members: { A } }));
  const read = (type, text) => type.read(new TextXmlReader(`<R><A>${text}</A></R>`));
  expect([read(numbers, 1), read(flags, 1), read(numbers, 7)]).toEqual([{ A: 1 }, { A: true }, { A: 7 }]);
  expect(() => read(flags, 7)).toThrow(/R\.A/);
});
