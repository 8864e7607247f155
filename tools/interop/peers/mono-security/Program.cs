// Mono's WSHttpBinding with message security, for an anonymous client. Arguments: "host" or "client", address, PKCS #12.
using System;
using System.Security.Cryptography.X509Certificates;
using System.ServiceModel;
using System.ServiceModel.Channels;
using System.ServiceModel.Description;
using System.ServiceModel.Security;

[ServiceContract(Namespace = "urn:bank")]
public interface IBank
{
    [OperationContract] string Echo(string text);
}

public class Bank : IBank
{
    public string Echo(string text) => text;
}

static class Program
{
    static void Main(string[] args)
    {
        var standard = new WSHttpBinding(SecurityMode.Message);
        standard.Security.Message.ClientCredentialType = MessageCredentialType.None;
        standard.Security.Message.NegotiateServiceCredential = false;
        standard.Security.Message.EstablishSecurityContext = false;
        var binding = new CustomBinding(standard);
        var http = binding.Elements.Find<HttpTransportBindingElement>();
        // Otherwise Mono listens on every interface.
        http.HostNameComparisonMode = HostNameComparisonMode.Exact;
        http.UseDefaultWebProxy = false;
        var certificate = new X509Certificate2(args[2], "secret");
        if (args[0] == "host")
        {
            var host = new ServiceHost(typeof(Bank));
            var credentials = new ServiceCredentials();
            credentials.ServiceCertificate.Certificate = certificate;
            host.Description.Behaviors.Add(credentials);
            host.AddServiceEndpoint(typeof(IBank), binding, args[1]);
            host.Open();
            Console.WriteLine("ready");
            Console.In.ReadToEnd();
        }
        else
        {
            var known = new X509Certificate2(certificate.RawData);
            var factory = new ChannelFactory<IBank>(binding, new EndpointAddress(new Uri(args[1]), new X509CertificateEndpointIdentity(known)));
            factory.Credentials.ServiceCertificate.DefaultCertificate = known;
            factory.Credentials.ServiceCertificate.Authentication.CertificateValidationMode = X509CertificateValidationMode.None;
            Console.WriteLine(factory.CreateChannel().Echo("from <Mono>"));
        }
        Environment.Exit(0);
    }
}
