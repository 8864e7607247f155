// Takes a command on each line, and answers it with a line:
//   call STACK ADDRESS [USER PASSWORD | PFX PASSWORD]   calls IWho with Microsoft's client
//   serve LEVEL                                         echoes one connection through .NET's NegotiateStream
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Security.Principal;
using System.ServiceModel;
using System.ServiceModel.Channels;
using System.ServiceModel.Security;
using System.Text;
using System.Xml;

Console.InputEncoding = Console.OutputEncoding = new UTF8Encoding(false);
while (Console.ReadLine()?.Split(' ') is { } words)
{
    try
    {
        Console.WriteLine(words[0] == "call" ? Call(words[1], new Uri(words[2]), words[3..]) : Serve(Enum.Parse<ProtectionLevel>(words[1])));
    }
    catch (Exception error)
    {
        Console.WriteLine($"failed {error.GetType().Name}: {error.Message} {error.GetBaseException().Message}".ReplaceLineEndings(" "));
    }
}

static Binding Create(string[] stack, Uri address)
{
    var secure = address.Scheme == "https";
    if (stack[^1] == "Message")
    {
        const SecurityMode mixed = SecurityMode.TransportWithMessageCredential;
        if (stack[0] == "netTcp") return new NetTcpBinding(mixed);
        var http = stack[0] == "wsHttp" ? new WSHttpBinding(mixed) : new WS2007HttpBinding(mixed);
        http.Security.Message.EstablishSecurityContext = stack[1] != "NoContext";
        return http;
    }
    if (stack[0] == "netTcp")
    {
        var tcp = new NetTcpBinding();
        if (stack.Length > 1) tcp.Security.Transport.ClientCredentialType = Enum.Parse<TcpClientCredentialType>(stack[1]);
        if (stack.Length > 2) tcp.Security.Transport.ProtectionLevel = Enum.Parse<ProtectionLevel>(stack[2]);
        return tcp;
    }
    if (stack[0] == "wsHttp")
    {
        var ws = new WSHttpBinding(SecurityMode.Transport);
        ws.Security.Transport.ClientCredentialType = Enum.Parse<HttpClientCredentialType>(stack[1]);
        return ws;
    }
    var mode = secure ? BasicHttpSecurityMode.Transport : BasicHttpSecurityMode.TransportCredentialOnly;
    var type = Enum.Parse<HttpClientCredentialType>(stack[1]);
    if (stack[0] == "basicHttp") return new BasicHttpBinding(mode) { Security = { Transport = { ClientCredentialType = type } } };
    return new NetHttpBinding(mode)
    {
        Security = { Transport = { ClientCredentialType = type } },
        WebSocketSettings = { TransportUsage = WebSocketTransportUsage.Always },
    };
}

static string Call(string stack, Uri address, string[] login)
{
    var binding = new CustomBinding(Create(stack.Split('/'), address));
    binding.Elements.Find<TransportBindingElement>().MaxReceivedMessageSize = 1 << 24;
    binding.Elements.Find<HttpTransportBindingElement>()?.UseDefaultWebProxy = false;
    binding.Elements.Find<TextMessageEncodingBindingElement>()?.ReaderQuotas = XmlDictionaryReaderQuotas.Max;
    binding.Elements.Find<BinaryMessageEncodingBindingElement>()?.ReaderQuotas = XmlDictionaryReaderQuotas.Max;
    binding.Elements.Find<TcpTransportBindingElement>()?.ConnectionBufferSize = 1 << 20;
    binding.OpenTimeout = binding.SendTimeout = binding.CloseTimeout = TimeSpan.FromSeconds(20);
    var usesTls = binding.Elements.Find<SslStreamSecurityBindingElement>() != null;
    var endpoint = usesTls ? new EndpointAddress(address, new DnsEndpointIdentity("localhost"))
        : address.Scheme == "net.tcp" || stack.EndsWith("Message") ? new EndpointAddress(address, new SpnEndpointIdentity("host/localhost"))
        : new EndpointAddress(address);
    var factory = new ChannelFactory<IWho>(binding, endpoint);
    var credentials = factory.Credentials;
    credentials.ServiceCertificate.Authentication.RevocationMode = X509RevocationMode.NoCheck;
    if (stack.EndsWith("Certificate"))
    {
        credentials.ClientCertificate.Certificate = X509CertificateLoader.LoadPkcs12FromFile(login[0], login[1]);
    }
    else if (login.Length > 0)
    {
        var name = login[0].Split('\\');
        (credentials.UserName.UserName, credentials.UserName.Password) = (login[0], login[1]);
        credentials.Windows.ClientCredential = credentials.HttpDigest.ClientCredential = new NetworkCredential(name[^1], login[1], name.Length > 1 ? name[0] : "");
    }
    try
    {
        // The second channel meets whatever connection the first has left in the pool.
        var names = new[] { 0, 300_000 }.Select(size =>
        {
            var channel = factory.CreateChannel();
            var text = new string('é', size);
            var name = channel.Who("");
            if (channel.Who(text) != name + text) throw new InvalidDataException("The text came back changed.");
            ((IClientChannel)channel).Close();
            return name;
        }).Distinct().ToArray();
        factory.Close();
        return string.Join(" and ", names);
    }
    finally
    {
        factory.Abort();
    }
}

static string Serve(ProtectionLevel level)
{
    using var listener = new TcpListener(IPAddress.Loopback, 0);
    listener.Start();
    Console.WriteLine(((IPEndPoint)listener.LocalEndpoint).Port);
    using var client = listener.AcceptTcpClient();
    client.ReceiveTimeout = client.SendTimeout = 20_000;
    using var stream = new NegotiateStream(client.GetStream());
    stream.AuthenticateAsServer(CredentialCache.DefaultNetworkCredentials, level, TokenImpersonationLevel.Identification);
    var summary = $"{stream.RemoteIdentity.Name.TrimEnd('\0')} signed={stream.IsSigned} encrypted={stream.IsEncrypted}";
    stream.CopyTo(stream);
    return summary;
}

[ServiceContract]
public interface IWho
{
    [OperationContract] string Who(string text);
}
