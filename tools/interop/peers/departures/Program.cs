using System.ServiceModel;
using System.ServiceModel.Channels;
using System.Text.Json;
using System.Xml;

if (args[0] == "replies") Replies.Run(args[1], int.Parse(args[2]));
else if (args[0] == "values") Values.Run(args[1]);
else
{
    var chars = Enumerable.Range(1, 0xffff).Where(code => code is < 0xd800 or > 0xdfff).Select(code => $"{(char)code}{(char)code}");
    string[] names = [.. chars, "a\U0001F600", "_x0020_", "a_X0020_b", "_x00010000_", "_x20_", "_x0041_x0042_"];
    Console.WriteLine(JsonSerializer.Serialize(names.Select(name => new[] { name, XmlConvert.EncodeLocalName(name) })));
}

static class Peer
{
    public static T Connect<T>(string address)
    {
        Binding binding = address.StartsWith("net.tcp")
            ? new NetTcpBinding(SecurityMode.None) { MaxReceivedMessageSize = 1 << 20, ReaderQuotas = XmlDictionaryReaderQuotas.Max }
            : new BasicHttpBinding { UseDefaultWebProxy = false, MaxReceivedMessageSize = 1 << 20, ReaderQuotas = XmlDictionaryReaderQuotas.Max };
        return new ChannelFactory<T>(binding, new EndpointAddress(address)).CreateChannel();
    }
}
