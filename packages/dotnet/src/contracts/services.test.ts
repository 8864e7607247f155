// What Microsoft's client for .NET lacks, and so cannot check. The expected values follow .NET Framework's source.
import { generateCode, sampleOf } from "@indigojs/metadata";
import { describe, expect, it } from "vitest";
import { read, signaturesOf, taking } from "../sources.fixture.ts";

const operationsOf = async (code) =>
  Object.fromEntries((await read(code)).contracts[0].operations.map((each) => [each.key, each]));
const bodyOf = (format, value = sampleOf(format)) =>
  `${format.toMessage(value).body.elements().join("")}`.replace(/ xmlns:i="[^"]*"/g, "");

it("carries WebGet and WebInvoke, which imply an operation", async () => {
  const { Get, Put } = await operationsOf(`using System.ServiceModel.Web; [ServiceContract] interface IA {
    [WebGet(UriTemplate = "orders/{id}", ResponseFormat = WebMessageFormat.Json)] int Get(string id);
    [OperationContract, WebInvoke(Method = "PUT", BodyStyle = WebMessageBodyStyle.WrappedRequest, RequestFormat = WebMessageFormat.Xml)] void Put(int a); }`);
  expect(Get.definition.web).toEqual({ method: "GET", uriTemplate: "orders/{id}", responseFormat: "json" });
  expect(Put.definition.web).toEqual({ method: "PUT", bodyStyle: "wrapped-request", requestFormat: "xml" });
});

it.each([
  ["", '[DataContract] public enum E : byte { [EnumMember] A = 1, [EnumMember(Value = "b c")] B = 5 }'],
  ["[XmlSerializerFormat]", 'public enum E : byte { A = 1, [System.Xml.Serialization.XmlEnum("b c")] B = 5 }'],
])("keeps an enum's C# names and numbers in generated code %s", async (format, declaration) => {
  const code = generateCode(await read(`${declaration} ${format} ${taking("E")}`)).replace(/\s+/g, " ");
  expect(code).toContain('values: { A: 1, "b c": 5 }, dotnetNames: { "b c": "B" }');
  expect(code).toContain('actualType: "unsignedByte"');
});

it("carries sessions, transaction flow and protection levels", async () => {
  const { A, B, C } = await operationsOf(`using System.Net.Security;
    [MessageContract(ProtectionLevel = ProtectionLevel.None)] class M { [MessageBodyMember(ProtectionLevel = ProtectionLevel.EncryptAndSign)] int a; }
    [ServiceContract(SessionMode = SessionMode.Required, ProtectionLevel = ProtectionLevel.Sign)] interface IA {
      [OperationContract, TransactionFlow(TransactionFlowOption.Mandatory)] void A();
      [OperationContract(IsInitiating = false, IsTerminating = true, IsOneWay = true, ProtectionLevel = ProtectionLevel.None)] void B();
      [OperationContract] void C(M m); }`);
  expect([A.transactionFlow, B.initiating, B.terminating]).toEqual(["mandatory", false, true]);
  expect([A, B, C].map(({ definition }) => definition.protectionLevel)).toEqual([
    { request: "sign", reply: "sign" },
    { request: "none" },
    { request: "encrypt-and-sign", reply: "sign" },
  ]);
});

it("follows XmlSerializer's attributes on parameters", async () => {
  const { A } =
    await operationsOf(`using System.Xml.Serialization; [ServiceContract(Namespace = "urn:a"), XmlSerializerFormat] interface IA {
    [OperationContract] [return: XmlElement("n")] int[] A([XmlElement("v")] int[] values); }`);
  expect([bodyOf(A.request, { v: [1, 2] }), bodyOf(A.reply, [3])]).toEqual([
    '<A xmlns="urn:a"><v>1</v><v>2</v></A>',
    '<AResponse xmlns="urn:a"><n>3</n></AResponse>',
  ]);
});

it("makes a member optional where code may give it its first value", async () => {
  const { types } =
    await read(`public class A { public int N = 5; } public class B { public int N; public A A; public C C; }
    [DataContract] public class C { [DataMember] int N; [OnDeserializing] void Start(StreamingContext context) { N = 1; } } ${taking("B")}`);
  expect(
    Object.fromEntries(
      types.map(({ name, fields }) => [name.localName, fields.find(({ key }) => key === "N").optional]),
    ),
  ).toEqual({ A: true, B: false, C: true });
});

it("knows data sets and exceptions", async () => {
  const description =
    await read(`[Serializable] class Lost : InvalidOperationException {} [ServiceContract] interface IA {
    [OperationContract, FaultContract(typeof(Lost))] System.Data.DataSet Get(System.Data.DataTable table); }`);
  const [{ reply, faults }] = description.contracts[0].operations;
  expect([reply.body[0].type.kind, description.warnings]).toEqual(["dataSet", []]);
  expect(faults[0].contract.type.serializable && faults[0].contract.type.base.name.localName).toBe(
    "InvalidOperationException",
  );
});

it("takes each service's instancing and concurrency from its class", async () => {
  const { services } = await read(`${taking("int")} [ServiceContract] interface IB : IA {}
    class Usual : IA { [PrincipalPermission(SecurityAction.Demand, Role = "a")] public void Take(int value) {} }
    [ServiceBehavior(InstanceContextMode = InstanceContextMode.Single, ConcurrencyMode = ConcurrencyMode.Multiple)] class Shared : IB {}
    class Proxy : ClientBase<IA>, IA {}`);
  expect(
    services.map(({ name, contracts, instancing, concurrency, notes }) => [
      name,
      contracts.map((each) => each.name),
      instancing,
      concurrency,
      notes.length,
    ]),
  ).toEqual([
    ["Usual", ["IA"], "per-session", "single", 1],
    ["Shared", ["IB"], "single", "multiple", 0],
  ]);
});

describe("ASMX", () => {
  const code = `using System.Web.Services; using System.Web.Services.Protocols;
    public class Login : SoapHeader { public string User; }
    [WebService(Namespace = "urn:a")] public class Shop : WebService {
      public Login Who;
      [WebMethod] public int Add(int a, string b) => 1;
      [WebMethod(MessageName = "AddAll"), SoapHeader(nameof(Who))] public string[] Add(int[] all) => null;
      [WebMethod, SoapDocumentMethod("urn:bare", ParameterStyle = SoapParameterStyle.Bare)] public int Bare(int a) => 1;
      [WebMethod, SoapDocumentMethod(OneWay = true)] public void Tell() {}
      [WebMethod] public static void PageMethod() {}
    }`;

  it("has an operation for each web method", async () => {
    const description = await read(code);
    expect(description.contracts[0].name).toBe("ShopSoap");
    expect(signaturesOf(description)).toEqual([
      "Add(a: int, b?: string): int",
      "AddAll(all?: int[], Login?: Login): string[]",
      "Bare(a: int): int",
      "Tell(): one-way",
    ]);
  });

  it("has ASMX's actions and elements", async () => {
    const { Add, AddAll, Bare } = await operationsOf(code);
    expect([Add.action, AddAll.action, Bare.action]).toEqual(["urn:a/Add", "urn:a/AddAll", "urn:bare"]);
    expect([bodyOf(AddAll.request, { all: [1] }), bodyOf(Bare.request, { a: 1 }), bodyOf(Bare.reply, 2)]).toEqual([
      '<AddAll xmlns="urn:a"><all><int>1</int></all></AddAll>',
      '<a xmlns="urn:a">1</a>',
      '<BareResult xmlns="urn:a">2</BareResult>',
    ]);
  });
});
