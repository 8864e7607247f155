// .NET's binary XML reader and writer, as an oracle. Each line of input is a JSON request, answered by one line:
//   {"dictionary": true}                      the static dictionary's strings
//   {"read": [base64, ...]}                   one session's documents, each as its nodes
//   {"write": [[step, ...], ...]}             one session's documents, each as base64
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Xml;

var dictionary = (IXmlDictionary)typeof(System.ServiceModel.Channels.Message).Assembly
    .GetType("System.ServiceModel.ServiceModelDictionary")
    .GetProperty("CurrentVersion", BindingFlags.Public | BindingFlags.Static).GetValue(null);

while (Console.ReadLine() is { } line)
{
    var request = JsonNode.Parse(line);
    object answer;
    try
    {
        if (request["read"] is JsonArray encoded) answer = ReadAll(encoded.Select(text => Convert.FromBase64String((string)text)));
        else if (request["write"] is JsonArray scripts) answer = WriteAll(scripts);
        else answer = Enumerable.Range(0, 1000).Select(key => dictionary.TryLookup(key, out var entry) ? entry.Value : null).Where(text => text != null);
    }
    catch (Exception error)
    {
        answer = new { error = error.Message };
    }
    Console.WriteLine(JsonSerializer.Serialize(answer));
}

List<List<string[]>> ReadAll(IEnumerable<byte[]> documents)
{
    var session = new XmlBinaryReaderSession();
    var known = 0;
    return documents.Select(bytes =>
    {
        var table = new BinaryReader(new MemoryStream(bytes));
        var end = table.Read7BitEncodedInt() + (int)table.BaseStream.Position;
        while (table.BaseStream.Position < end) session.Add(known++, table.ReadString());
        var reader = XmlDictionaryReader.CreateBinaryReader(bytes, end, bytes.Length - end, dictionary, XmlDictionaryReaderQuotas.Max, session);
        var nodes = new List<string[]>();
        while (reader.Read())
        {
            if (reader.NodeType == XmlNodeType.EndElement) nodes.Add(["end"]);
            else if (reader.NodeType == XmlNodeType.Element) nodes.Add(["start", reader.LocalName, reader.NamespaceURI, .. Attributes(reader)]);
            else if (reader.NodeType != XmlNodeType.Comment) nodes.Add(["text", reader.Value]);
        }
        return nodes;
    }).ToList();
}

static IEnumerable<string> Attributes(XmlReader reader)
{
    while (reader.MoveToNextAttribute())
        if (reader.NamespaceURI != "http://www.w3.org/2000/xmlns/") yield return $"{{{reader.NamespaceURI}}}{reader.LocalName}={reader.Value}";
}

object WriteAll(JsonArray scripts)
{
    var session = new Session();
    var strings = new XmlDictionary();
    XmlDictionaryString Entry(string text) => dictionary.TryLookup(text, out var entry) ? entry : strings.Add(text);
    var documents = scripts.Select(script =>
    {
        var body = new MemoryStream();
        var writer = XmlDictionaryWriter.CreateBinaryWriter(body, dictionary, session, false);
        foreach (var step in script.AsArray()) Write(writer, step.AsArray().Select(part => (string)part).ToArray(), Entry);
        writer.Flush();
        var table = new BinaryWriter(new MemoryStream());
        foreach (var text in session.Fresh) table.Write(text);
        session.Fresh.Clear();
        var whole = new BinaryWriter(new MemoryStream());
        whole.Write7BitEncodedInt((int)table.BaseStream.Length);
        whole.Write(((MemoryStream)table.BaseStream).ToArray());
        whole.Write(body.ToArray());
        return ((MemoryStream)whole.BaseStream).ToArray();
    }).ToList();
    return new { documents };
}

static void Write(XmlDictionaryWriter writer, string[] step, Func<string, XmlDictionaryString> entry)
{
    var (kind, rest) = (step[0], step[1..]);
    T[] Items<T>(Func<string, T> parse) => rest[3..].Select(parse).ToArray();
    DateTime Date(string text) => XmlConvert.ToDateTime(text, XmlDateTimeSerializationMode.RoundtripKind);
    void Array<T>(Action<string, string, string, T[], int, int> write, Func<string, T> parse) => write(null, rest[1], rest[2], Items(parse), 0, rest.Length - 3);
    switch (kind == "array" ? $"{rest[0]}[]" : kind)
    {
        case "start" when rest[3] == "dictionary": writer.WriteStartElement(rest[2], entry(rest[0]), entry(rest[1])); break;
        case "start": writer.WriteStartElement(rest[2], rest[0], rest[1]); break;
        case "attribute" when rest[3] == "dictionary": writer.WriteAttributeString(rest[2], entry(rest[0]), entry(rest[1]), rest[4]); break;
        case "attribute": writer.WriteAttributeString(rest[2], rest[0], rest[1], rest[4]); break;
        case "end": writer.WriteEndElement(); break;
        case "comment": writer.WriteComment(rest[0]); break;
        case "text": writer.WriteString(rest[0]); break;
        case "symbol": writer.WriteString(entry(rest[0])); break;
        case "qname": writer.WriteQualifiedName(entry(rest[0]), entry(rest[1])); break;
        case "list": writer.WriteValue(rest.Select(item => (object)int.Parse(item)).ToArray()); break;
        case "boolean": writer.WriteValue(XmlConvert.ToBoolean(rest[0])); break;
        case "int": writer.WriteValue(XmlConvert.ToInt32(rest[0])); break;
        case "long": writer.WriteValue(XmlConvert.ToInt64(rest[0])); break;
        case "ulong": writer.WriteValue((object)XmlConvert.ToUInt64(rest[0])); break;
        case "float": writer.WriteValue(XmlConvert.ToSingle(rest[0])); break;
        case "double": writer.WriteValue(XmlConvert.ToDouble(rest[0])); break;
        case "decimal": writer.WriteValue(XmlConvert.ToDecimal(rest[0])); break;
        case "dateTime": writer.WriteValue(Date(rest[0])); break;
        case "duration": writer.WriteValue(XmlConvert.ToTimeSpan(rest[0])); break;
        case "guid": writer.WriteValue(new Guid(rest[0])); break;
        case "uniqueId": writer.WriteValue(new UniqueId(rest[0])); break;
        case "bytes": var bytes = Convert.FromBase64String(rest[0]); writer.WriteBase64(bytes, 0, bytes.Length); break;
        case "boolean[]": Array<bool>(writer.WriteArray, XmlConvert.ToBoolean); break;
        case "short[]": Array<short>(writer.WriteArray, XmlConvert.ToInt16); break;
        case "int[]": Array<int>(writer.WriteArray, XmlConvert.ToInt32); break;
        case "long[]": Array<long>(writer.WriteArray, XmlConvert.ToInt64); break;
        case "float[]": Array<float>(writer.WriteArray, XmlConvert.ToSingle); break;
        case "double[]": Array<double>(writer.WriteArray, XmlConvert.ToDouble); break;
        case "decimal[]": Array<decimal>(writer.WriteArray, XmlConvert.ToDecimal); break;
        case "dateTime[]": Array<DateTime>(writer.WriteArray, Date); break;
        case "duration[]": Array<TimeSpan>(writer.WriteArray, XmlConvert.ToTimeSpan); break;
        case "guid[]": Array<Guid>(writer.WriteArray, Guid.Parse); break;
        default: throw new ArgumentException(kind);
    }
}

class Session : XmlBinaryWriterSession
{
    public readonly List<string> Fresh = [];

    public override bool TryAdd(XmlDictionaryString value, out int key)
    {
        Fresh.Add(value.Value);
        return base.TryAdd(value, out key);
    }
}
