// Microsoft's client with a reliable session. Arguments: transport, version, scenario, count, address, via.
using System.ServiceModel;
using System.ServiceModel.Channels;

var session = new ReliableSessionBindingElement(ordered: true)
{
    ReliableMessagingVersion = args[1] == "1.1" ? ReliableMessagingVersion.WSReliableMessaging11 : ReliableMessagingVersion.WSReliableMessagingFebruary2005,
};
var binding = args[0] switch
{
    "tcp" => new CustomBinding(session, new BinaryMessageEncodingBindingElement(), new TcpTransportBindingElement()),
    "http" => new CustomBinding(session, new TextMessageEncodingBindingElement(), new HttpTransportBindingElement { UseDefaultWebProxy = false }),
    _ => new CustomBinding(session, new TextMessageEncodingBindingElement { MessageVersion = MessageVersion.Soap11WSAddressing10 }, new HttpTransportBindingElement { UseDefaultWebProxy = false }),
};
binding.SendTimeout = binding.CloseTimeout = TimeSpan.FromSeconds(40);
var count = int.Parse(args[3]);
var address = new EndpointAddress(args[4]);
var via = new Uri(args[^1]);

switch (args[2])
{
    case "calls":
        Use(new ChannelFactory<ICounter>(binding).CreateChannel(address, via), counter =>
        {
            for (var n = 1; n <= count; n++)
                if (counter.Next(n) != -n) throw new InvalidOperationException($"Call {n} got another's reply.");
            counter.Note(count + 1);
            try { counter.Next(0); }
            catch (FaultException fault) { Console.WriteLine(fault.Message); }
        });
        break;
    case "one-way":
        Use(new ChannelFactory<INotes>(binding).CreateChannel(address, via), notes =>
        {
            for (var n = 1; n <= count; n++) notes.Note(n);
        });
        break;
    case "callbacks":
        var ticks = new Ticks(count);
        Use(new DuplexChannelFactory<ITicker>(new InstanceContext(ticks), binding).CreateChannel(address, via), ticker =>
        {
            ticker.Start(count);
            if (!ticks.Left.Wait(40_000)) throw new TimeoutException($"{ticks.Left.CurrentCount} callbacks are missing.");
            Console.WriteLine($"sum {ticks.Sum}");
        });
        break;
    case "cycles":
        var factory = new ChannelFactory<ICounter>(binding);
        for (var n = 1; n <= count; n++) Use(factory.CreateChannel(address, via), counter => counter.Next(n));
        break;
    case "refused":
        try { Use(new ChannelFactory<ICounter>(binding).CreateChannel(address, via), counter => counter.Next(1)); }
        catch (CommunicationException error) { Console.WriteLine($"{error.GetType().Name}: {error.Message}"); }
        break;
}
Console.WriteLine("done");

static void Use<T>(T channel, Action<T> work)
{
    ((IClientChannel)channel).Open();
    work(channel);
    ((IClientChannel)channel).Close();
}

[ServiceContract(Namespace = "urn:reliable")]
public interface ICounter
{
    [OperationContract] int Next(int n);
    [OperationContract(IsOneWay = true)] void Note(int n);
}

[ServiceContract(Namespace = "urn:reliable")]
public interface INotes
{
    [OperationContract(IsOneWay = true)] void Note(int n);
}

[ServiceContract(Namespace = "urn:reliable", CallbackContract = typeof(ITicks))]
public interface ITicker
{
    [OperationContract(IsOneWay = true)] void Start(int n);
}

public interface ITicks
{
    [OperationContract(IsOneWay = true)] void Tick(int n);
}

public class Ticks(int count) : ITicks
{
    public readonly CountdownEvent Left = new(count);
    public long Sum;

    public void Tick(int n)
    {
        Interlocked.Add(ref Sum, n);
        Left.Signal();
    }
}
