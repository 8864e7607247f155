// How sources are found and read. The rules of the serializers are checked against .NET itself, in tools/interop.
import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { generateCode } from "@indigojs/metadata";
import { describe, expect, it } from "vitest";
import { importDotnet } from "./index.ts";
import { folderOf, membersOf, read, signaturesOf, taking, USINGS } from "./sources.fixture.ts";

const SEEDS = new URL("../../../tools/fuzz/seeds/", import.meta.url);
const DLL = readFileSync(new URL("assembly/contracts.dll", SEEDS));
const ITEM = "[DataContract] class Item { [DataMember] int Größe; }";

describe("an assembly", () => {
  const readDll = (bytes, options) => importDotnet(join(folderOf({ "A.dll": bytes }), "A.dll"), options);

  it("for .NET Framework gives the same code as its source", async () => {
    const source = readFileSync(new URL("csharp/contracts.cs", SEEDS), "utf8").replace(/\/\/\/.*/, "");
    expect(generateCode(await readDll(DLL))).toBe(generateCode(await importDotnet(folderOf({ "A.cs": source }))));
  });

  it.each([
    ["text", Buffer.from("hello"), /A\.dll: This is not a \.NET assembly/],
    ["half of it", DLL.subarray(0, DLL.length >> 1), /A\.dll: The assembly is damaged/],
    ["native code", Buffer.from(DLL).fill(0, 0x168, 0x170), /It is native code/],
    [
      "a table of four billion rows",
      ((copy) => copy.fill(255, copy.indexOf("BSJB") + 0x6c + 28, copy.indexOf("BSJB") + 0x6c + 32))(Buffer.from(DLL)),
      /damaged/,
    ],
  ])("is refused when it is %s", async (_, bytes, message) => {
    await expect(readDll(bytes)).rejects.toThrow(message);
  });

  it("is refused unread when it is too large", async () => {
    const path = join(folderOf({ "A.dll": DLL }), "A.dll");
    truncateSync(path, 3 * 2 ** 30);
    await expect(importDotnet(path)).rejects.toThrow(/has 3221225472 bytes.*--max-size/);
  });

  it("gives its types and constants to source that refers to it", async () => {
    const references = [join(folderOf({ "Lib.dll": DLL }), "Lib.dll")];
    const code = "[ServiceContract(Namespace = A.Names.Space)] interface IB { [OperationContract] A.Rights Get(); }";
    const description = await read(code, { references });
    expect([signaturesOf(description), description.contracts[0].namespace]).toEqual([["Get(): Rights"], 'urn:"a']);
  });
});

describe("a file", () => {
  const text = `// © Shop\r\n${USINGS}\r\n${ITEM}\r\n${taking("Item")}\r\n\x1a`;

  it.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["Windows-1252", Buffer.from(text, "latin1")],
  ])("is read in %s", async (_, bytes) => {
    expect(membersOf(await importDotnet(folderOf({ "A.cs": bytes })), "Item")).toEqual(["Größe"]);
  });

  it("may hold any C# beside its contracts", async () => {
    const description = await read(
      `
      extern alias Old;
      using var stream = Open(); using (var other = Open()) { } if (args is [var first]) { return; } else Run(() => { });
      static int Local<T>(T value) where T : class => 1;
      delegate ref readonly int Pick<in T>(T value);
      file static class More { extension(string text) { public bool IsEmpty => text == ""; } }
      [DataContract] unsafe class Item(int seed) : IComparable<Item>, IEnumerator<int> where T : new() {
        [DataMember] public required Dictionary<string, (int, int)> A = new Dictionary<string, (int, int)> { ["a"] = (1, 2) }, B = Make<int, int, int>();
        [DataMember] int record, partial;
        [DataMember] public int C { get => field; set => field = value < 0 ? 0 : value; } = 1;
        fixed byte buffer[16]; delegate*<int, void> pointer; int* raw;
        public event EventHandler Changed { add { } remove { } }
        int IComparable<Item>.CompareTo(Item? other) => seed switch { < 0 => -1, _ => '}' };
        int IList<int>.this[int index] => @"a""{".Length + $@"{{{index}\\".Length + $$"""{{index}} }""".Length;
        public static Item operator checked +(Item a, Item b) => a;
        public static explicit operator int(Item a) { return 1; }
        async Task<T?> Go<T>([In] scoped ref T value, params int[] rest) where T : struct { await using var x = y; return default; }
      }
      ${taking("Item")}`.replace(", IEnumerator<int>", ""),
    );
    expect(membersOf(description, "Item")).toEqual(["A", "B", "C", "partial", "record"]);
  });

  it("names the line of what is not C#", async () => {
    await expect(read(`${taking("int")}\nclass B {\n  void M() { ) }\n}`)).rejects.toThrow(
      /A\.cs, line 3: This \) closes nothing/,
    );
  });

  it("follows CoreWCF's names, and leaves the user's own attribute of a known name alone", async () => {
    const code = `namespace N; using CoreWCF; using CoreWCF.Channels; class DataMemberAttribute : Attribute {}
      [DataContract] class Item { [DataMember] int A; [System.Runtime.Serialization.DataMember] int B; }
      [CoreWCF.ServiceContract(SessionMode = CoreWCF.SessionMode.Required)] interface IA { [OperationContract] Message Raw(); [OperationContract] Item Get(); }`;
    const description = await read(code);
    expect([signaturesOf(description), membersOf(description, "Item")]).toEqual([
      ["Raw(): Message", "Get(): Item"],
      ["B"],
    ]);
  });
});

describe("what cannot be known", () => {
  it("leaves out the contract that needs a missing type, and fails when none is left", async () => {
    const problem = /A\.cs, line 2: The type Common\.Money is not known\. .*--reference\./;
    const { contracts, warnings } = await read(`${taking("int")}\n${taking("Common.Money", "IB")}`);
    expect([contracts.map(({ name }) => name), warnings]).toEqual([["IA"], [expect.stringMatching(problem)]]);
    await expect(read(`\n${taking("List<Common.Money>")}`)).rejects.toThrow(problem);
  });

  it.each([
    ["a base class", `[DataContract] class Item : Entity {} ${taking("Item")}`, "The type Entity is not known"],
    [
      "a base contract",
      "[ServiceContract] interface IA : IOther { [OperationContract] void A(); }",
      "The type IOther is not known",
    ],
    [
      "a constant",
      "[ServiceContract(Namespace = Names.Shop)] interface IA { [OperationContract] void A(); }",
      "The constant Names.Shop is not known",
    ],
    [
      "a constant that is its own",
      "[ServiceContract(Name = A)] class IA { const string A = B, B = A; [OperationContract] void M() {} }",
      "depends on itself",
    ],
    [
      "a type that grows",
      `[DataContract] class P<T> { [DataMember] P<P<T>> Next; } ${taking("P<int>")}`,
      "without end",
    ],
    [
      "a class that is its own base",
      `[DataContract] class A : B {} [DataContract] class B : A {} ${taking("A")}`,
      "derives from itself",
    ],
    [
      "a class that WCF cannot send",
      `public class Item { public Item(int a) {} } ${taking("Item")}`,
      "needs [DataContract]",
    ],
    [
      "two operations of one name",
      "[ServiceContract] interface IA { [OperationContract] void A(); [OperationContract] void A(int a); }",
      "two operations named A",
    ],
  ])("is an error for %s", async (_, code, message) => {
    await expect(read(code)).rejects.toThrow(message);
  });

  it("spares the other contracts", async () => {
    const files = {
      "a/A.cs": `${USINGS}${taking("int")} class Base {}`,
      "b/B.cs": `${USINGS}[ServiceContract(Namespace = Names.Shop)] interface IB { [OperationContract] void A(); } class Base {}`,
      "c/C.cs": "class Other : Base {}",
    };
    const { contracts, warnings } = await importDotnet(folderOf(files));
    expect([contracts.map(({ name }) => name), warnings]).toEqual([
      ["IA"],
      [expect.stringContaining("Base is defined in"), expect.stringContaining("IB is left out")],
    ]);
  });

  it("asks for the known types that a method gives", async () => {
    const code = `namespace N { [DataContract, KnownType("All")] class A {} [DataContract] class B<T> : A {} ${taking("A")} }`;
    expect((await read(code)).warnings).toEqual([
      expect.stringMatching(/A\.cs, line 1: .* the method All.*--known-type/),
    ]);
    const { warnings, types } = await read(code, { knownTypes: ["N.B<int>"] });
    expect([warnings, types.map(({ name }) => name.localName)]).toEqual([[], ["A", "BOfint"]]);
  });

  it("carries IXmlSerializable as XML, with a warning", async () => {
    const description = await read(
      `\npublic class Raw : System.Xml.Serialization.IXmlSerializable { public int A; } ${taking("Raw")}`,
    );
    expect([description.warnings, membersOf(description, "Raw")]).toEqual([
      [expect.stringMatching(/line 2: Raw is IXmlSerializable/)],
      ["$any", "$attributes"],
    ]);
  });

  it("says which symbol decides about a member", async () => {
    const code = `[DataContract] class Item {\n#if PREMIUM\n[DataMember] int A;\n#endif\n#if DEBUG\nint b;\n#endif\n} ${taking("Item")}`;
    expect((await read(code)).warnings).toEqual([expect.stringMatching(/line 2: PREMIUM .* --define PREMIUM/)]);
    expect(membersOf(await read(code, { define: ["PREMIUM"] }), "Item")).toEqual(["A"]);
  });
});

describe("a project", () => {
  const files = {
    "Service/Service.csproj": `<Project xmlns="http://schemas.microsoft.com/developer/msbuild/2003">
      <PropertyGroup><Configuration Condition=" '$(Configuration)' == '' ">Debug</Configuration><Platform Condition=" '$(Platform)' == '' ">x86</Platform></PropertyGroup>
      <PropertyGroup Condition=" '$(Configuration)|$(Platform)' == 'Debug|x86' "><DefineConstants>DEBUG</DefineConstants></PropertyGroup>
      <PropertyGroup Condition=" '$(Configuration)|$(Platform)' == 'Release|x86' "><DefineConstants>TRACE;LIVE</DefineConstants></PropertyGroup>
      <ItemGroup><Compile Include="code\\SERVICE.cs"/><ProjectReference Include="..\\types\\Types.csproj"/></ItemGroup></Project>`,
    "Service/Code/Service.cs": `${USINGS}\n#if LIVE && !DEBUG\n${taking("Item")}\n#endif\nclass Service : IA {}`,
    "Service/NotCompiled.cs": USINGS + taking("int", "IOld"),
    "Types/Types.csproj": `<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><TargetFrameworks>net48;net8.0</TargetFrameworks></PropertyGroup>
      <ItemGroup><Compile Remove="Old\\**"/><Using Include="System.Runtime.Serialization"/></ItemGroup></Project>`,
    "Types/Item.cs": "[DataContract] public class Item {\n#if NET472_OR_GREATER\n[DataMember] int A;\n#endif\n}",
    "Types/Old/Item.cs": "public class Item {}",
    "Types/obj/Item.cs": "public class Item {}",
    "Client/Reference.cs": `${USINGS}[System.CodeDom.Compiler.GeneratedCode("a", "1")] ${taking("string")}`,
    "All.sln": 'Project("{FAE04EC0}") = "Service", "Service\\Service.csproj", "{1}"\r\nEndProject',
  };

  it.each(["Service/Service.csproj", "All.sln", "."])(
    "has the files, symbols and references of its release build, from %s",
    async (path) => {
      const description = await importDotnet(join(folderOf(files), path));
      expect([signaturesOf(description), membersOf(description, "Item"), description.warnings]).toEqual([
        ["Take(value: Item): void"],
        ["A"],
        [],
      ]);
    },
  );
});
