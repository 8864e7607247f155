// Calls IFiles with Microsoft's client, and prints "ok" or "failed" with the name of each check.
// Arguments: transport (http, http12, tcp, websocket), encoder (text, binary, gzip, deflate, mtom), transfer mode, address.
using System.Security.Cryptography;
using System.ServiceModel;
using System.ServiceModel.Channels;
using System.Text;
using System.Xml;

var mode = Enum.Parse<TransferMode>(args[2]);
var version = args[0] == "http" ? MessageVersion.Soap11 : MessageVersion.Soap12WSAddressing10;
var quotas = XmlDictionaryReaderQuotas.Max;
BindingElement encoder = args[1] switch
{
    "text" => new TextMessageEncodingBindingElement(version, Encoding.UTF8) { ReaderQuotas = quotas },
    "mtom" => new MtomMessageEncodingBindingElement(version, Encoding.UTF8) { MaxBufferSize = 1 << 26 },
    var name => new BinaryMessageEncodingBindingElement
    {
        ReaderQuotas = quotas,
        CompressionFormat = name == "binary" ? CompressionFormat.None : Enum.Parse<CompressionFormat>(name, true),
    },
};
if (encoder is MtomMessageEncodingBindingElement mtom) quotas.CopyTo(mtom.ReaderQuotas);
// The default ConnectionBufferSize makes large replies crawl on Linux's loopback.
TransportBindingElement transport = args[0] == "tcp"
    ? new TcpTransportBindingElement { TransferMode = mode, ConnectionBufferSize = 1 << 20 }
    : new HttpTransportBindingElement { TransferMode = mode, UseDefaultWebProxy = false };
transport.MaxReceivedMessageSize = 1 << 26;
if (args[0] == "websocket" && transport is HttpTransportBindingElement http)
{
    http.WebSocketSettings.TransportUsage = WebSocketTransportUsage.Always;
    http.WebSocketSettings.SubProtocol = "soap";
}
var binding = new CustomBinding(encoder, transport) { SendTimeout = TimeSpan.FromSeconds(30), CloseTimeout = TimeSpan.FromSeconds(10) };
var factory = new ChannelFactory<IFiles>(binding, new EndpointAddress(args[3]));
var data = new byte[5_000_001];
new Random(1).NextBytes(data);

Run("upload", c => c.Hash(new MemoryStream(data)) == Hex(new MemoryStream(data)));
Run("download", c => Hex(c.Fill(5_000_001)) == Hex(new MemoryStream(Enumerable.Range(0, 5_000_001).Select(i => (byte)(i % 251)).ToArray())));
Run("empty", c => c.Hash(new MemoryStream()) == Hex(new MemoryStream()) && Hex(c.Fill(0)) == Hex(new MemoryStream()));
Run("message contract", c =>
{
    var back = c.Copy(new Document { Name = "é", Data = new MemoryStream(data, 0, 100_000) });
    return back.Name == "é!" && Hex(back.Data) == Hex(new MemoryStream(data, 0, 100_000));
});
Run("bytes", c => new[] { 0, 5, 2000, 300_000 }.All(size => c.Reverse(data[..size]).SequenceEqual(data[..size].Reverse())));
Run("fault", c =>
{
    try { c.Fill(-1); } catch (FaultException fault) { return fault.Message == "No such size"; }
    return false;
});
Run("cut", c =>
{
    try { Hex(c.Fill(13)); } catch (Exception) { ((IClientChannel)c).Abort(); return true; }
    return false;
});

static string Hex(Stream stream)
{
    using (stream) return Convert.ToHexStringLower(SHA256.HashData(stream));
}

void Run(string name, Func<IFiles, bool> check)
{
    var channel = factory.CreateChannel();
    try
    {
        var passed = check(channel);
        ((IClientChannel)channel).Close();
        Console.WriteLine($"{(passed ? "ok" : "failed")} {name}");
    }
    catch (Exception error) { Console.WriteLine($"failed {name}: {error.Message} {error.InnerException?.Message}"); }
}

[MessageContract]
public class Document
{
    [MessageHeader] public string Name;
    [MessageBodyMember] public Stream Data;
}

[ServiceContract]
public interface IFiles
{
    [OperationContract] string Hash(Stream data);
    [OperationContract] Stream Fill(int size);
    [OperationContract] Document Copy(Document document);
    [OperationContract] byte[] Reverse(byte[] bytes);
}
