// Calls a service whose replies depart from their contract, and prints what Microsoft's client makes of each.
using System.Runtime.Serialization;
using System.ServiceModel;
using System.Text.Json;
using System.Xml.Serialization;

[DataContract(Namespace = "urn:depot")]
public class Maker
{
    [DataMember] public string Name;
}

[DataContract(Namespace = "urn:depot")]
public enum Color
{
    [EnumMember] Red,
    [EnumMember] Green,
}

// Each member may be null, so that a value which was not read shows as such.
[DataContract(Namespace = "urn:depot")]
public class Item
{
    [DataMember] public bool? Active;
    [DataMember] public Color? Color;
    [DataMember] public Guid? Key;
    [DataMember] public Maker Maker;
    [DataMember, XmlElement(IsNullable = true)] public string Name;
    [DataMember] public decimal? Price;
    [DataMember] public int? Qty;
    [DataMember] public DateTime? Seen;
    [DataMember, XmlArrayItem("string", Namespace = "http://schemas.microsoft.com/2003/10/Serialization/Arrays")] public string[] Tags;
}

[ServiceContract(Name = "IDepot", Namespace = "urn:depot")]
public interface IDataContractDepot
{
    [OperationContract] Item Get(int n);
}

[ServiceContract(Name = "IDepot", Namespace = "urn:depot"), XmlSerializerFormat]
public interface IXmlSerializerDepot
{
    [OperationContract] Item Get(int n);
}

static class Replies
{
    public static void Run(string address, int count)
    {
        var first = Peer.Connect<IDataContractDepot>(address);
        var second = Peer.Connect<IXmlSerializerDepot>(address);
        for (var n = 0; n < count; n++)
            Console.WriteLine(JsonSerializer.Serialize(new[] { Outcome(() => first.Get(n)), Outcome(() => second.Get(n)) }));
    }

    static object Outcome(Func<Item> call)
    {
        try
        {
            var item = call();
            var seen = item?.Seen is { Kind: DateTimeKind.Local } local ? local.ToUniversalTime() : item?.Seen;
            return new
            {
                values = new
                {
                    item?.Active, Color = item?.Color?.ToString(), item?.Key, Maker = item?.Maker?.Name, item?.Name, item?.Price, item?.Qty,
                    Seen = seen?.ToString("yyyy-MM-ddTHH:mm:ss.fffZ"), item?.Tags,
                },
            };
        }
        // The client makes a fault of its own when it cannot read a reply.
        catch (FaultException fault) when (fault.Code.SubCode?.Name != "DeserializationFailed") { return new { fault = fault.Message }; }
        catch (Exception error) { return new { error = error.GetType().Name }; }
    }
}
