// Hosts IInterop on one binding at one address, prints "ready", and runs until its input closes.
using System;
using System.ServiceModel;
using System.ServiceModel.Channels;
using System.Xml;

static class Program
{
    static Binding Create(string name)
    {
        switch (name)
        {
            case "basicHttp": return new BasicHttpBinding();
            case "wsHttp": return new WSHttpBinding(SecurityMode.None);
            // Mono's NetHttpBinding is a stub. These are its elements.
            case "netHttp": return new CustomBinding(new BinaryMessageEncodingBindingElement(), new HttpTransportBindingElement());
            default: return new NetTcpBinding(SecurityMode.None);
        }
    }

    static void Main(string[] args)
    {
        var binding = new CustomBinding(Create(args[0]));
        foreach (var element in binding.Elements)
        {
            // Otherwise Mono listens on every interface.
            if (element is HttpTransportBindingElement http) http.HostNameComparisonMode = HostNameComparisonMode.Exact;
            if (element is TransportBindingElement transport) transport.MaxReceivedMessageSize = 1 << 24;
            if (element is TextMessageEncodingBindingElement text) XmlDictionaryReaderQuotas.Max.CopyTo(text.ReaderQuotas);
            if (element is BinaryMessageEncodingBindingElement binary) XmlDictionaryReaderQuotas.Max.CopyTo(binary.ReaderQuotas);
        }
        var host = new ServiceHost(typeof(Interop.Service));
        host.AddServiceEndpoint(typeof(Interop.IInterop), binding, args[1]);
        host.Open();
        Console.WriteLine("ready");
        Console.In.ReadToEnd();
        Environment.Exit(0);
    }
}
