// Hosts IInterop on one binding at one address, prints "ready", and runs until its input closes.
using System;
using System.IO;
using System.Reflection;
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

    // Mono logs messages only with MONO_WCF_TRACE, whose own writer throws at the second. This turns logging on without
    // that writer, so messages go to the listeners of the configuration file alone.
    static void LogMessages()
    {
        var logger = typeof(Message).Assembly.GetType("System.ServiceModel.Logger");
        var hidden = BindingFlags.Static | BindingFlags.NonPublic;
        var fragments = new XmlWriterSettings { ConformanceLevel = ConformanceLevel.Fragment };
        logger.GetField("log_writer", hidden).SetValue(null, TextWriter.Null);
        logger.GetField("xml_writer", hidden).SetValue(null, XmlWriter.Create(TextWriter.Null, fragments));
    }

    static void Main(string[] args)
    {
        if (args.Length > 2 && args[2] == "--log") LogMessages();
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
