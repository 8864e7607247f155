// The .NET side of src/contract.fixture.ts. Mono's compiler builds it too, so it keeps to C# 7.
using System;
using System.Collections.Generic;
using System.IO;
using System.Runtime.Serialization;
using System.ServiceModel;

namespace Interop
{
    [DataContract]
    public class Integers
    {
        [DataMember] public bool Boolean;
        [DataMember] public sbyte SByte;
        [DataMember] public byte Byte;
        [DataMember] public short Short;
        [DataMember] public ushort UShort;
        [DataMember] public int Int;
        [DataMember] public uint UInt;
        [DataMember] public long Long;
        [DataMember] public ulong ULong;
    }

    [DataContract]
    public class Reals
    {
        [DataMember] public float[] Floats;
        [DataMember] public double[] Doubles;
        [DataMember] public double?[] Singly;
        [DataMember] public decimal[] Decimals;
    }

    [DataContract]
    public class Texts
    {
        [DataMember] public string[] Strings;
        [DataMember] public char[] Chars;
        [DataMember] public Guid[] Guids;
        [DataMember] public Uri Uri;
        [DataMember] public byte[][] Bytes;
    }

    [DataContract]
    public class Times
    {
        [DataMember] public DateTime[] Dates;
        [DataMember] public DateTimeOffset[] Offsets;
        [DataMember] public TimeSpan[] Spans;
    }

    // XML Schema's integer, date and time have no data contract type, so they go through XmlSerializer.
    [System.Xml.Serialization.XmlType(Namespace = "urn:interop")]
    public class SchemaTypes
    {
        [System.Xml.Serialization.XmlElement(DataType = "date")] public DateTime Date;
        [System.Xml.Serialization.XmlElement(DataType = "integer")] public string Integer;
        [System.Xml.Serialization.XmlElement(DataType = "time")] public DateTime Time;
    }

    [DataContract] public enum Color { [EnumMember] Red, [EnumMember] Green = 33, [EnumMember(Value = "dark-blue")] DarkBlue }
    [DataContract, Flags] public enum Access { [EnumMember] Read = 1, [EnumMember] Write = 2, [EnumMember] Delete = 4 }

    [DataContract]
    public class Choices
    {
        [DataMember] public Color[] Colors;
        [DataMember] public Access[] Rights;
    }

    [DataContract(Namespace = "urn:interop:base"), KnownType(typeof(Circle)), KnownType(typeof(Square))]
    public class Shape { [DataMember] public string Name; }
    [DataContract] public class Circle : Shape { [DataMember] public double Radius; }
    [DataContract(Namespace = "urn:interop:other")] public class Square : Shape { [DataMember] public int Side; }

    [CollectionDataContract(Name = "Tags", Namespace = "urn:interop:tags", ItemName = "Tag")]
    public class Tags : List<string> { }
    [CollectionDataContract(Name = "Stock", ItemName = "Entry", KeyName = "Sku", ValueName = "Count")]
    public class Stock : Dictionary<string, int> { }

    [DataContract]
    public class Collections
    {
        [DataMember] public int[][] Lengths;
        [DataMember] public bool[] Booleans;
        [DataMember] public List<int?> Holes;
        [DataMember] public List<Color?> MaybeColors;
        [DataMember] public Dictionary<string, int> Counts;
        [DataMember] public Dictionary<int, Shape> Shapes;
        [DataMember] public Dictionary<Guid, int?> Maybe;
        [DataMember] public Dictionary<string, string[]> Groups;
        [DataMember] public Tags Tags;
        [DataMember] public Stock Stock;
    }

    [DataContract]
    public class Blanks
    {
        [DataMember(Order = 2)] public string Nil;
        [DataMember(Order = 1)] public string Empty;
        [DataMember(EmitDefaultValue = false)] public string Absent;
        [DataMember] public int? NilNumber;
        [DataMember(Name = "lower")] public Shape NilShape;
        [DataMember(EmitDefaultValue = false)] public Shape AbsentShape;
    }

    [DataContract, KnownType(typeof(Circle)), KnownType(typeof(Color)), KnownType(typeof(DateTimeOffset))]
    public class Variants
    {
        [DataMember] public Shape[] Shapes;
        [DataMember] public object[] Objects;
    }

    [DataContract(IsReference = true)]
    public class Node
    {
        [DataMember] public string Name;
        [DataMember] public Node Next;
        [DataMember] public Node Other;
    }

    // The TypeScript side knows only Kept.
    [DataContract]
    public class Versioned
    {
        [DataMember] public string Added;
        [DataMember] public string Kept;
        [DataMember] public Shape Later;
    }

    [DataContract(Namespace = "urn:calc")] public class MathFault { [DataMember] public string Problem; }

    [MessageContract]
    public class Upload
    {
        [MessageHeader(MustUnderstand = true)] public string FileName;
        [MessageHeader(Namespace = "urn:interop:headers")] public Shape Stamp;
        [MessageBodyMember(Order = 2)] public int Count;
        [MessageBodyMember(Order = 1)] public string Text;
    }

    [MessageContract(IsWrapped = false)]
    public class Receipt
    {
        [MessageHeader] public int Length;
        [MessageBodyMember] public string Summary;
    }

    [ServiceContract(Namespace = "urn:interop")]
    public interface IInterop
    {
        [OperationContract] Integers[] Integers(Integers[] value);
        [OperationContract] Reals Reals(Reals value);
        [OperationContract] Texts Texts(Texts value);
        [OperationContract] Times Times(Times value);
        [OperationContract, XmlSerializerFormat] SchemaTypes SchemaTypes(SchemaTypes value);
        [OperationContract] Choices Choices(Choices value);
        [OperationContract] Collections Collections(Collections value);
        [OperationContract] Blanks Blanks(Blanks value);
        [OperationContract] Variants Variants(Variants value);
        [OperationContract] Node Graph(Node value);
        [OperationContract] Versioned Versioned(Versioned value);
        [OperationContract] Versioned NewVersion();
        [OperationContract] string Echo(string text);
        [OperationContract] Stream Reverse(Stream data);
        [OperationContract] int Split(int number, ref string note, out int remainder);
        [OperationContract] Receipt Store(Upload upload);
        [OperationContract, FaultContract(typeof(MathFault)), FaultContract(typeof(string))] void Fail(string how);
        [OperationContract(IsOneWay = true)] void Log(string text);
        [OperationContract] string LastLog();
    }
}
