// Calls IInterop with Microsoft's client, and prints "ok" or "failed" with the name of each check.
using System.ServiceModel;
using System.ServiceModel.Channels;
using System.Text;
using System.Xml;
using Interop;
using static Interop.Samples;

var binding = new CustomBinding(Create(args[0]));
binding.Elements.Find<TransportBindingElement>().MaxReceivedMessageSize = 1 << 24;
if (binding.Elements.Find<HttpTransportBindingElement>() is { } http) http.UseDefaultWebProxy = false;
binding.Elements.Find<TextMessageEncodingBindingElement>()?.ReaderQuotas = XmlDictionaryReaderQuotas.Max;
binding.Elements.Find<BinaryMessageEncodingBindingElement>()?.ReaderQuotas = XmlDictionaryReaderQuotas.Max;
// The client makes this its socket's receive buffer. The default of 8 KB is below loopback's segment size on Linux,
// where a reply of megabytes then crawls, whichever server sends it.
binding.Elements.Find<TcpTransportBindingElement>()?.ConnectionBufferSize = 1 << 20;
binding.SendTimeout = binding.CloseTimeout = TimeSpan.FromSeconds(20);
var factory = new ChannelFactory<IInterop>(binding, new EndpointAddress(args[1]));

Run("Integers", c => Check(c.Integers(Samples.Integers()), Samples.Integers()));
Run("Reals", c => Check(c.Reals(Samples.Reals()), Samples.Reals()));
Run("Texts", c => Check(c.Texts(Samples.Texts()), Samples.Texts()));
Run("Times", c => Check(c.Times(Samples.Times()), Samples.Times()));
Run("SchemaTypes", c => CheckSchemaTypes(c.SchemaTypes(Samples.SchemaTypes())));
Run("Choices", c => Check(c.Choices(Samples.Choices()), Samples.Choices()));
Run("Collections", c => Check(c.Collections(Samples.Collections()), Samples.Collections()));
Run("Blanks", c => Check(c.Blanks(Samples.Blanks()), Samples.Blanks()));
Run("Variants", c => Check(c.Variants(Samples.Variants()), Samples.Variants()));
Run("Graph", c => Check(c.Graph(Graph()), Graph()));
Run("Versioned", c => Check(c.Versioned(Samples.Versioned()), Samples.Versioned()));
Run("stream", c =>
{
    var back = new MemoryStream();
    c.Reverse(new MemoryStream([1, 2, 3, 4])).CopyTo(back);
    Check(back.ToArray(), [4, 3, 2, 1]);
});
Run("ref and out", c =>
{
    var note = "hi";
    Check($"{c.Split(47, ref note, out var remainder)} {remainder} {note}", "4 7 hi!");
});
Run("message contract", c => Check(
    c.Store(new Upload { FileName = "a.txt", Stamp = new Circle { Name = "seal" }, Text = "hello", Count = 2 }),
    new Receipt { Length = 5, Summary = "a.txt/seal/hello/2" }));
Run("faults", c =>
{
    var typed = Throws<FaultException<MathFault>>(() => c.Fail("typed"));
    Check($"{typed.Message} {typed.Detail.Problem} {typed.Code.IsSenderFault}", "Cannot divide by zero n2 True");
    Check(Throws<FaultException<string>>(() => c.Fail("string")).Detail, "detail");
    var code = Throws<FaultException>(() => c.Fail("coded")).Code;
    Check($"{(code.SubCode ?? code).Namespace} {(code.SubCode ?? code).Name}", "urn:interop:codes OutOfStock");
    Check(Throws<FaultException<ExceptionDetail>>(() => c.Fail("other")).Detail.Message, "Unexpected");
    // The client faults its own session after an internal error.
    ((IClientChannel)c).Abort();
});
Run("one-way", c =>
{
    c.Log(args[0]);
    Check(SpinWait.SpinUntil(() => c.LastLog() == args[0], 5000), true);
});
Run("large", c => Check(c.Echo(new string('é', 2_000_000)), new string('é', 2_000_000)));
Run("parallel", c => Parallel.For(0, 200, new ParallelOptions { MaxDegreeOfParallelism = 8 }, i => Check(c.Echo($"{i}"), $"{i}")));
Run("unknown action", _ =>
{
    var other = new ChannelFactory<IOther>(binding, new EndpointAddress(args[1])).CreateChannel();
    Throws<ActionNotSupportedException>(other.Missing);
    Check(other.Echo("next"), "next");
    ((IClientChannel)other).Close();
});
Run("unknown path", _ =>
{
    var lost = factory.CreateChannel(new EndpointAddress(args[1] + "/missing"));
    Throws<EndpointNotFoundException>(() => lost.Echo(""));
    ((IClientChannel)lost).Abort();
});
Run("unknown header", c =>
{
    using (new OperationContextScope((IContextChannel)c))
    {
        OperationContext.Current.OutgoingMessageHeaders.Add(MessageHeader.CreateHeader("Secret", "urn:x", "1", true));
        // The client has no exception of its own for this one.
        var error = Throws<CommunicationException>(() => c.Echo(""));
        Check(error.Message.Contains("Secret"), true);
    }
    ((IClientChannel)c).Abort();
});
factory.Close();

// Each check has a channel of its own, so on net.tcp the client's pool begins many sessions on one connection.
void Run(string name, Action<IInterop> check)
{
    try
    {
        var channel = factory.CreateChannel();
        ((IClientChannel)channel).Open();
        check(channel);
        ((IClientChannel)channel).Close();
        Console.WriteLine($"ok {name}");
    }
    catch (Exception error)
    {
        Console.WriteLine($"failed {name}: {error.GetType().Name} {error.Message.ReplaceLineEndings(" ")}");
    }
}

static T Throws<T>(Action action) where T : Exception
{
    try { action(); }
    catch (T error) { return error; }
    throw new InvalidOperationException($"No {typeof(T).Name} was thrown");
}

static Binding Create(string name) => name switch
{
    "basicHttp" => new BasicHttpBinding(),
    "wsHttp" => new WSHttpBinding(SecurityMode.None),
    "netHttp" => new NetHttpBinding(),
    "netTcp" => new NetTcpBinding(SecurityMode.None),
    "gzip over tcp" => new CustomBinding(new BinaryMessageEncodingBindingElement { CompressionFormat = CompressionFormat.GZip }, new TcpTransportBindingElement()),
    "deflate over http" => new CustomBinding(new BinaryMessageEncodingBindingElement { CompressionFormat = CompressionFormat.Deflate }, new HttpTransportBindingElement()),
    "text over tcp" => new CustomBinding(new TextMessageEncodingBindingElement(), new TcpTransportBindingElement()),
    "UTF-16 over tcp" => new CustomBinding(new TextMessageEncodingBindingElement(MessageVersion.Default, Encoding.Unicode), new TcpTransportBindingElement()),
    "SOAP 1.1, addressing 1.0, UTF-16BE" => Text(EnvelopeVersion.Soap11, AddressingVersion.WSAddressing10, Encoding.BigEndianUnicode),
    "SOAP 1.1, addressing 2004" => Text(EnvelopeVersion.Soap11, AddressingVersion.WSAddressingAugust2004, Encoding.UTF8),
    "SOAP 1.2, addressing 2004" => Text(EnvelopeVersion.Soap12, AddressingVersion.WSAddressingAugust2004, Encoding.UTF8),
    "SOAP 1.2, no addressing" => Text(EnvelopeVersion.Soap12, AddressingVersion.None, Encoding.UTF8),
    _ => throw new ArgumentException(name),
};

static Binding Text(EnvelopeVersion envelope, AddressingVersion addressing, Encoding encoding) => new CustomBinding(
    new TextMessageEncodingBindingElement(MessageVersion.CreateVersion(envelope, addressing), encoding), new HttpTransportBindingElement());

[ServiceContract(Name = "IInterop", Namespace = "urn:interop")]
public interface IOther
{
    [OperationContract] void Missing();
    [OperationContract] string Echo(string text);
}
