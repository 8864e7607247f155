// The forms that contracts and operations take. The host gives back what it gets, under the same names.
using System.ServiceModel.Channels;
using System.Xml.Linq;
using System.Xml.Serialization;

namespace Shop;

/// <summary>Takes orders.</summary>
[ServiceContract(Name = "Orders", Namespace = Names.Orders)]
public interface INamed
{
    /// <summary>Counts.</summary>
    /// <param name="value">What to count.</param>
    [OperationContract(Name = "Count", Action = "urn:count", ReplyAction = "urn:counted")] int A(int value);
    [OperationContract] [return: MessageParameter(Name = "answer")] string B([MessageParameter(Name = "question")] string value, long other);
    [OperationContract] void Nothing();
    int NoOperation();
}
[ServiceContract(Namespace = "")] public interface IInNoNamespace { [OperationContract] Line Echo(Line value); }
[ServiceContract] public interface IOverloads { [OperationContract(Name = "AddInt")] int Add(int value); [OperationContract(Name = "AddLine")] Line Add(Line value); }
[ServiceContract(Namespace = "urn:derived")] public interface IDerived : INamed, IOverloads, IDisposable { [OperationContract] bool Own(bool value); }
[ServiceContract]
public interface ITasks
{
    [OperationContract] Task<Line> FindAsync(Line value);
    [OperationContract] Task PingAsync();
    [OperationContract] int Both(int value);
    [OperationContract] Task<int> BothAsync(int value);
}
[ServiceContract]
public interface IBegins
{
    [OperationContract(AsyncPattern = true)] IAsyncResult BeginWork(string value, ref int count, AsyncCallback callback, object state);
    string EndWork(ref int count, out bool done, IAsyncResult result);
}
[ServiceContract] public interface IRefs { [OperationContract] int Mixed(int value, ref Line line, out string note); [OperationContract] void Outs(out int a, ref Color b); }
[ServiceContract] public interface IOneWay { [OperationContract(IsOneWay = true)] void Tell(Line value); }
[ServiceContract(Namespace = "urn:faults")]
public interface IFaults
{
    [OperationContract, FaultContract(typeof(Problem))] void Fail(Problem value);
    [OperationContract, FaultContract(typeof(HasNames))] void FailRenamed(HasNames value);
    [OperationContract, FaultContract(typeof(Problem), Name = "Trouble", Namespace = "urn:trouble", Action = "urn:troubled")] void FailNamed(Problem value);
    [OperationContract, FaultContract(typeof(int))] void FailNumber(int value);
    [OperationContract, FaultContract(typeof(Page<Line>))] void FailGeneric(Page<Line> value);
    [OperationContract, FaultContract(typeof(Xml.Rooted)), XmlSerializerFormat(SupportFaults = true)] void FailXml(Xml.Rooted value);
}
[ServiceContract] public interface IInheritsFaults : IFaults;
[ServiceContract, ServiceKnownType(typeof(Point))] public interface IKnown { [OperationContract, ServiceKnownType(typeof(Tags))] object Echo(object value); }
[ServiceContract] public interface IStreams { [OperationContract] Stream Echo(Stream value); }
[ServiceContract] public interface IUntyped { [OperationContract(Action = "urn:raw")] Message Echo(Message value); }
[ServiceContract] public interface IElements { [OperationContract] XElement Echo(XElement value); }
[ServiceContract, DataContractFormat(Style = OperationFormatStyle.Rpc)] public interface IRpc { [OperationContract] Line Echo(Line value, ref int count); }
[ServiceContract, XmlSerializerFormat(Style = OperationFormatStyle.Rpc)] public interface IXmlRpc { [OperationContract] Xml.Simple Echo(Xml.Simple value, int count); }
[ServiceContract, XmlSerializerFormat(Style = OperationFormatStyle.Rpc, Use = OperationFormatUse.Encoded)] public interface IEncoded { [OperationContract] Xml.Encoded Echo(Xml.Encoded value); }
[ServiceContract(Namespace = "urn:xml:parts"), XmlSerializerFormat]
public interface IXmlParts
{
    [OperationContract, DataContractFormat] Line Other(Line value);
    [OperationContract] XmlMessage Whole(XmlMessage value);
}

[MessageContract] public class Stamped { [MessageHeader(MustUnderstand = true)] public Guid Stamp; }
[MessageContract(WrapperName = "Order", WrapperNamespace = "urn:wrapper")]
public class OrderMessage : Stamped
{
    [MessageHeader(Name = "Who", Namespace = "urn:headers")] public string User;
    [MessageBodyMember(Order = 2)] public Line A;
    [MessageBodyMember(Order = 1, Namespace = "urn:body")] public int B { get; set; }
    [MessageBodyMember] private string z;
    public int NotSent { get; }
}
[MessageContract(IsWrapped = false)] public class Bare { [MessageBodyMember(Name = "Entry")] public Line Line; }
[MessageContract] public class Envelope<T> { [MessageBodyMember] public T Content; }
[MessageContract] public class XmlMessage { [MessageHeader] public Xml.Texted Head; [MessageBodyMember, XmlArrayItem("i")] public int[] Items; }
[ServiceContract]
public interface IMessages
{
    [OperationContract] OrderMessage Wrapped(OrderMessage value);
    [OperationContract] Task<Bare> BareAsync(Bare value);
    [OperationContract] Envelope<Line> Generic(Envelope<Line> value);
    [OperationContract] void In(Stamped value);
    [OperationContract] Stamped Out();
}

[ServiceContract(SessionMode = SessionMode.Required)]
public interface ISession
{
    [OperationContract] int Begin(int value);
    [OperationContract(IsInitiating = false)] int Go(int value);
}
public interface IBell { [OperationContract] int Ring(int value); }
public interface ILoudBell : IBell { [OperationContract] Line Shout(Line value); }
[ServiceContract(CallbackContract = typeof(IBell), Namespace = "urn:bells")] public interface IDuplex { [OperationContract] void CallBack(); }
[ServiceContract(CallbackContract = typeof(ILoudBell))] public interface ILoudDuplex : IDuplex;
