// Microsoft's client in one scenario: <scenario> <binding> <address>. It prints what it sees, a line for each fact.
using System.Collections.Concurrent;
using System.ServiceModel;
using System.ServiceModel.Channels;
using Patterns;

var address = new EndpointAddress(args[2]);
Binding binding = args[1] switch
{
    "basicHttp" => new BasicHttpBinding(),
    "wsHttp" => new WSHttpBinding(SecurityMode.None),
    "netTcp" => new NetTcpBinding(SecurityMode.None),
    "netHttp" => new NetHttpBinding(),
    "netHttp secure" => new NetHttpBinding(BasicHttpSecurityMode.Transport),
    "netHttp text" => new NetHttpBinding { MessageEncoding = NetHttpMessageEncoding.Text },
    "netHttp streamed" => new NetHttpBinding { TransferMode = TransferMode.Streamed },
    "netHttp streamed replies" => new NetHttpBinding { TransferMode = TransferMode.StreamedResponse },
    _ => throw new ArgumentException(args[1]),
};
binding.SendTimeout = binding.CloseTimeout = TimeSpan.FromSeconds(20);

switch (args[0])
{
    case "tab": Tabs(); break;
    case "dismissed": Dismissed(); break;
    case "till": Till(); break;
    case "note": Note(); break;
}

(ITab, Guest, DuplexChannelFactory<ITab>) OpenTab()
{
    var guest = new Guest();
    var factory = new DuplexChannelFactory<ITab>(new InstanceContext(guest), binding, address);
    return (factory.CreateChannel(), guest, factory);
}

void Tabs()
{
    var (first, ann, factory) = OpenTab();
    var (second, bo, otherFactory) = OpenTab();
    first.Add(5);
    second.Add(70);
    first.Add(7);
    Console.WriteLine($"changed {ann.Next()} {ann.Next()} and {bo.Next()}");
    Console.WriteLine($"totals {first.Total()} {second.Total()}");
    Console.WriteLine($"paid {first.Pay()} {second.Pay()}");
    foreach (var each in new[] { (ICommunicationObject)first, (ICommunicationObject)second, factory, otherFactory }) each.Close();
    Console.WriteLine($"states {((ICommunicationObject)first).State} {((ICommunicationObject)second).State}");
}

// Waits for the service to end the session.
void Dismissed()
{
    var (tab, guest, _) = OpenTab();
    var channel = (ICommunicationObject)tab;
    var ended = new TaskCompletionSource();
    channel.Closed += (_, _) => ended.TrySetResult();
    channel.Faulted += (_, _) => ended.TrySetResult();
    tab.Add(1);
    Console.WriteLine($"changed {guest.Next()}");
    Console.WriteLine(ended.Task.Wait(20_000) ? $"state {channel.State}" : "never ended");
}

void Till()
{
    var factory = new ChannelFactory<ITill>(binding, address);
    var till = factory.CreateChannel();
    string Charge(int price)
    {
        // An internal fault ends a session.
        if (((ICommunicationObject)till).State == CommunicationState.Faulted)
        {
            ((ICommunicationObject)till).Abort();
            till = factory.CreateChannel();
        }
        try { return $"{till.Charge(price)}"; }
        catch (FaultException<Refusal> fault) { return $"refusal {fault.Detail.Limit}: {fault.Message}"; }
        catch (CommunicationException error) { return $"{error.GetType().Name}{(error.Message.Contains("secret") ? " with the secret" : "")}"; }
    }
    foreach (var price in new[] { 41, 101, -1, 1 }) Console.WriteLine($"charge {price}: {Charge(price)}");
    till.Note("héllo");
    SpinWait.SpinUntil(() => till.LastNote() != "", 10_000);
    Console.WriteLine($"noted {till.LastNote() == "héllo"}");
    factory.Close();
}

void Note()
{
    var factory = new ChannelFactory<ITill>(binding, address);
    var till = factory.CreateChannel();
    foreach (var text in new[] { "one", "two" }) till.Note(text);
    factory.Close();
    Console.WriteLine($"state {factory.State}");
}

[CallbackBehavior(UseSynchronizationContext = false)]
class Guest : ITabEvents
{
    readonly BlockingCollection<int> totals = [];

    public int Next() => totals.TryTake(out var total, 20_000) ? total : throw new TimeoutException("No callback came.");
    public void Changed(int total) => totals.Add(total);
    public bool Confirm(int total) => total < 50;
}
