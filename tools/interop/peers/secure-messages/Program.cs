// Microsoft's client with credentials in its messages. Its argument is a folder of PEM files.
// Each line of input is one run: binding, credential, features and address. Each gets one line of output.
using System.Runtime.Serialization;
using System.Security.Cryptography.X509Certificates;
using System.ServiceModel;
using System.ServiceModel.Channels;
using System.ServiceModel.Security;

var folder = args[0];
while (Console.ReadLine()?.Split(' ') is [var name, var credential, var list, var address])
{
    try { Console.WriteLine(Run(name, credential, list.Split(','), address)); }
    catch (Exception error) { Console.WriteLine($"{error.GetType().Name}: {error.GetBaseException().Message}".ReplaceLineEndings(" ")); }
}

string Run(string name, string credential, string[] features, string address)
{
    var binding = credential is "bearer" or "symmetric" ? Federation.Create(credential == "bearer") : Create(name, credential == "certificate", features);
    var to = new EndpointAddress(new Uri(address), new DnsEndpointIdentity("localhost"));
    var callbacks = features.Contains("callbacks");
    ChannelFactory factory = callbacks ? new DuplexChannelFactory<IChat>(new InstanceContext(new Echoes()), binding, to) : new ChannelFactory<IBank>(binding, to);
    if (credential is "bearer" or "symmetric")
    {
        factory.Endpoint.EndpointBehaviors.Remove(typeof(System.ServiceModel.Description.ClientCredentials));
        factory.Endpoint.EndpointBehaviors.Add(new Federation(folder, credential == "bearer"));
    }
    var credentials = factory.Credentials;
    credentials.UserName.UserName = "alice";
    credentials.UserName.Password = features.Contains("wrong") ? "wrong" : File.ReadAllText($"{folder}/password");
    credentials.ClientCertificate.Certificate = X509Certificate2.CreateFromPemFile($"{folder}/alice.crt", $"{folder}/alice.key");
    credentials.ServiceCertificate.Authentication.RevocationMode = X509RevocationMode.NoCheck;
    credentials.ServiceCertificate.SslCertificateAuthentication = new() { RevocationMode = X509RevocationMode.NoCheck };
    object channel = callbacks ? ((DuplexChannelFactory<IChat>)factory).CreateChannel() : ((ChannelFactory<IBank>)factory).CreateChannel();
    var result = channel is IChat chat ? chat.Say("hello") : Exercise((IBank)channel, features.Contains("renew"));
    ((IClientChannel)channel).Close();
    factory.Close();
    return result;
}

static string Exercise(IBank bank, bool renew)
{
    var who = bank.Who();
    for (var n = 0; n < 3; n++)
    {
        if (renew) Thread.Sleep(400);
        if (bank.Echo($"<é {n}>") != $"<é {n}>") return "another text came back";
    }
    bank.Note("last");
    try { bank.Fail(); }
    catch (FaultException<Problem> fault) { return $"{who}; {fault.Detail.Why}"; }
    return "no fault";
}

static Binding Create(string name, bool certificate, string[] features)
{
    const SecurityMode mode = SecurityMode.TransportWithMessageCredential;
    var type = certificate ? MessageCredentialType.Certificate : MessageCredentialType.UserName;
    var suite = features.Contains("sha256") ? SecurityAlgorithmSuite.Basic256Sha256 : SecurityAlgorithmSuite.Basic256;
    var (reliable, conversation) = (features.Contains("reliable"), !features.Contains("direct"));
    Binding standard;
    if (name == "basicHttp")
    {
        var basic = new BasicHttpBinding(BasicHttpSecurityMode.TransportWithMessageCredential) { UseDefaultWebProxy = false };
        basic.Security.Message.ClientCredentialType = certificate ? BasicHttpMessageCredentialType.Certificate : BasicHttpMessageCredentialType.UserName;
        standard = basic;
    }
    else if (name == "netTcp")
    {
        var tcp = new NetTcpBinding(mode, reliable);
        tcp.Security.Message.ClientCredentialType = type;
        standard = tcp;
    }
    else
    {
        var ws = name == "wsHttp" ? new WSHttpBinding(mode, reliable) : new WS2007HttpBinding(mode, reliable);
        ws.UseDefaultWebProxy = false;
        ws.Security.Message.ClientCredentialType = type;
        ws.Security.Message.EstablishSecurityContext = conversation;
        ws.Security.Message.AlgorithmSuite = suite;
        standard = ws;
    }
    var binding = new CustomBinding(standard);
    var security = binding.Elements.Find<SecurityBindingElement>();
    // The reference assembly leaves these settings out.
    foreach (var setting in features.Contains("renew") ? ["SessionKeyRenewalInterval", "SessionKeyRolloverInterval"] : Array.Empty<string>())
        typeof(LocalClientSecuritySettings).GetProperty(setting).SetValue(security.LocalClientSettings, TimeSpan.FromMilliseconds(300));
    // NetTcpBinding has no setting for this.
    if (name == "netTcp" && !conversation)
    {
        var token = (System.ServiceModel.Security.Tokens.SecureConversationSecurityTokenParameters)security.EndpointSupportingTokenParameters.Endorsing[0];
        binding.Elements[binding.Elements.IndexOf(security)] = token.BootstrapSecurityBindingElement;
    }
    binding.OpenTimeout = binding.SendTimeout = binding.CloseTimeout = TimeSpan.FromSeconds(20);
    return binding;
}

[DataContract(Namespace = "urn:bank")]
public class Problem
{
    [DataMember] public string Why { get; set; }
}

[ServiceContract(Namespace = "urn:bank")]
public interface IBank
{
    [OperationContract] string Who();
    [OperationContract] string Echo(string text);
    [OperationContract, FaultContract(typeof(Problem))] void Fail();
    [OperationContract(IsOneWay = true)] void Note(string text);
}

[ServiceContract(CallbackContract = typeof(IEchoes))]
public interface IChat
{
    [OperationContract] string Say(string text);
}

public interface IEchoes
{
    [OperationContract] string Echoed(string text);
}

public class Echoes : IEchoes
{
    public string Echoed(string text) => text + "!";
}
