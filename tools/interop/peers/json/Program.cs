// Reads a value from each line with DataContractJsonSerializer. Prints it as JSON, as a script's JSON, and as XML.
using System.Runtime.Serialization;
using System.Runtime.Serialization.Json;

var plain = new DataContractJsonSerializer(typeof(Shop.All));
var hinting = new DataContractJsonSerializer(
    typeof(Shop.All), new DataContractJsonSerializerSettings { EmitTypeInformation = EmitTypeInformation.Always });
XmlObjectSerializer[] writers = [plain, hinting, new DataContractSerializer(typeof(Shop.All))];
while (Console.ReadLine() is { } line)
{
    var value = plain.ReadObject(new MemoryStream(Convert.FromBase64String(line)));
    Console.WriteLine(string.Join(" ", writers.Select(writer =>
    {
        var output = new MemoryStream();
        writer.WriteObject(output, value);
        return Convert.ToBase64String(output.ToArray());
    })));
}

namespace Shop
{
    public enum Size : long { Small = -1, Large = 1L << 60 }

    [Flags]
    public enum Rights { None = 0, Read = 1, Write = 2, Run = 8 }

    [DataContract, KnownType(typeof(Circle))]
    public class Shape { [DataMember(Name = "a name")] public string Name; }

    [DataContract(Namespace = "#urn:round")]
    public class Circle : Shape { [DataMember] public double Radius; }

    [DataContract, KnownType(typeof(Circle))]
    public class All
    {
        [DataMember(Order = 1)] public bool Flag;
        [DataMember] public int? Count;
        [DataMember] public long Id;
        [DataMember] public ulong Big;
        [DataMember] public float Ratio;
        [DataMember] public double[] Points;
        [DataMember] public decimal Price;
        [DataMember] public string Text;
        [DataMember] public char Letter;
        [DataMember] public Guid Key;
        [DataMember] public TimeSpan Span;
        [DataMember] public byte[] Bytes;
        [DataMember] public DateTime When;
        [DataMember] public DateTimeOffset Where;
        [DataMember] public Size Size;
        [DataMember] public Rights Rights;
        [DataMember] public List<Shape> Shapes;
        [DataMember] public Dictionary<string, int> Stock;
        [DataMember] public object Any;
    }
}
