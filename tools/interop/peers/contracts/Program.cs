// `schemas` prints what .NET's exporters give for each contract. `call` calls each operation of a host that echoes.
using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.ServiceModel.Channels;
using System.ServiceModel.Description;
using System.Text.Json;
using System.Xml;
using System.Xml.Linq;
using System.Xml.Schema;
using System.Xml.Serialization;

var contracts = typeof(Shop.Line).Assembly.GetTypes().Where(type => type.IsDefined(typeof(ServiceContractAttribute), false) && !type.IsGenericType);
foreach (var type in contracts)
{
    var contract = ContractDescription.GetContract(type);
    Console.WriteLine(JsonSerializer.Serialize(new { name = contract.Name, results = args[0] == "schemas" ? Schemas(contract) : Call(contract, args[1], args[2]) }));
}

static List<string> Schemas(ContractDescription contract)
{
    var (data, importer, xml) = (new XsdDataContractExporter(), new XmlReflectionImporter(contract.Namespace), new XmlSchemas());
    var exporter = new XmlSchemaExporter(xml);
    foreach (var operation in contract.Operations)
    {
        var parts = operation.Messages.SelectMany(message => message.Body.Parts.Concat(message.Headers).Append(message.Body.ReturnValue));
        var types = parts.Select(part => part?.Type).Where(type => type != null && type != typeof(void) && type != typeof(Stream) && type != typeof(Message));
        var isXml = operation.OperationBehaviors.Any(behavior => behavior is XmlSerializerOperationBehavior);
        foreach (var type in types.Concat(operation.KnownTypes).Concat(operation.Faults.Select(fault => fault.DetailType)))
        {
            if (isXml) exporter.ExportTypeMapping(importer.ImportTypeMapping(type));
            else data.Export(type);
        }
    }
    return [.. data.Schemas.Schemas().Cast<XmlSchema>().Concat(xml).Select(schema => { var text = new StringWriter(); schema.Write(text); return text.ToString(); })];
}

static List<string> Call(ContractDescription contract, string http, string tcp)
{
    var bell = new Bell();
    var duplex = contract.CallbackContractType != null;
    var overTcp = duplex || contract.ContractType.GetCustomAttribute<ServiceContractAttribute>().SessionMode == SessionMode.Required;
    Binding binding = overTcp ? new NetTcpBinding(SecurityMode.None) : new BasicHttpBinding { MaxReceivedMessageSize = 1 << 24 };
    object[] arguments = [binding, new EndpointAddress((overTcp ? tcp : http) + contract.Name)];
    var kind = (duplex ? typeof(DuplexChannelFactory<>) : typeof(ChannelFactory<>)).MakeGenericType(contract.ContractType);
    var factory = Activator.CreateInstance(kind, duplex ? [new InstanceContext(bell), .. arguments] : arguments);
    var channel = kind.GetMethod("CreateChannel", []).Invoke(factory, []);
    var results = new List<string>();
    foreach (var operation in contract.Operations.Where(each => each.Messages[0].Direction == MessageDirection.Input))
    {
        try
        {
            Exchange(channel, operation, binding);
            results.Add(operation.Name + (duplex ? $" with {bell.Calls} callbacks" : ""));
        }
        catch (Exception error)
        {
            results.Add($"{operation.Name} FAILED: {error.GetBaseException().Message}");
        }
    }
    ((ICommunicationObject)factory).Abort();
    return results;
}

static void Exchange(object channel, OperationDescription operation, Binding binding)
{
    var method = operation.SyncMethod ?? operation.TaskMethod ?? operation.BeginMethod;
    var parameters = method.GetParameters();
    var values = parameters.Select(each => each.Name is "callback" or "state" ? null : each.ParameterType == typeof(Message)
        ? Message.CreateMessage(binding.MessageVersion, operation.Messages[0].Action, "text") : Samples.Of(each.ParameterType, 0)).ToArray();
    var sent = values.Select(value => value is Stream or Message ? "" : Samples.Show(value)).ToArray();
    object result;
    try
    {
        result = method.Invoke(channel, values);
        if (result is Task task && method == operation.TaskMethod) { task.Wait(); result = task.GetType().GetProperty("Result")?.GetValue(task); }
        else if (method == operation.BeginMethod) result = operation.EndMethod.Invoke(channel, [0, false, result]);
        if (operation.Faults.Count > 0) throw new Exception("There was no fault.");
    }
    catch (TargetInvocationException error) when (error.InnerException is FaultException fault && fault.GetType().GenericTypeArguments.SequenceEqual(operation.Faults.Select(each => each.DetailType).DefaultIfEmpty()))
    {
        result = fault.GetType().GetProperty("Detail").GetValue(fault);
    }
    void Check(string wanted, string got) { if (wanted != got) throw new Exception($"sent {wanted}, and got {got}"); }
    if (result is Stream stream) Check("stream", new StreamReader(stream).ReadToEnd());
    else if (result is Message message) Check("text", message.GetBody<string>());
    else if (parameters.FirstOrDefault()?.Name == "value" && (method.ReturnType != typeof(void) || operation.Faults.Count > 0)) Check(sent[0], Samples.Show(result));
    foreach (var each in parameters.Where(each => each.ParameterType.IsByRef && !each.IsOut)) Check(sent[each.Position], Samples.Show(values[each.Position]));
}

[CallbackBehavior(ConcurrencyMode = ConcurrencyMode.Multiple, UseSynchronizationContext = false)]
class Bell : Shop.ILoudBell
{
    public int Calls;
    public int Ring(int value) => ++Calls;
    public Shop.Line Shout(Shop.Line value) => new() { Qty = ++Calls };
}

static class Samples
{
    const BindingFlags Own = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
    static int count;

    // The fields that no serializer sends are left at their defaults.
    static IEnumerable<FieldInfo> Fields(Type type) => type == null ? [] : Fields(type.BaseType).Concat(type.GetFields(Own).Where(field =>
        !field.IsNotSerialized && !System.Text.RegularExpressions.Regex.IsMatch(field.Name, "NotSent|Ignored|ExtensionData|^Others$")
        && !(type == typeof(Shop.Plain) && field.Name is ['<', 'C' or 'E' or 'F', ..]) && !(type == typeof(Shop.Shape))));

    public static object Of(Type type, int depth)
    {
        type = type.IsByRef ? type.GetElementType() : Nullable.GetUnderlyingType(type) ?? type;
        var n = ++count % 100 + 1;
        if (type == typeof(object) || type == typeof(IComparable)) return n;
        if (type == typeof(string)) return $"é<{n}>";
        if (type == typeof(DateTime)) return new DateTime(2024, 2, 29).AddDays(n);
        if (type.IsEnum) return Enum.GetValues(type).GetValue(type.IsDefined(typeof(FlagsAttribute)) ? 1 : 0);
        if (type.IsPrimitive || type == typeof(decimal)) return Convert.ChangeType(n, type);
        if (type == typeof(Guid)) return Guid.NewGuid();
        if (type == typeof(Uri)) return new Uri($"urn:a:{n}");
        if (type == typeof(TimeSpan)) return TimeSpan.FromMinutes(n);
        if (type == typeof(DateTimeOffset)) return new DateTimeOffset(2024, 1, 1, 0, 0, 0, TimeSpan.FromMinutes(n));
        if (type == typeof(XmlQualifiedName)) return new XmlQualifiedName("name", "urn:names");
        if (type == typeof(XElement)) return new XElement(XName.Get("a", "urn:a"), n);
        if (type == typeof(XmlElement)) return new XmlDocument().CreateElement("extra", "urn:extra");
        if (type == typeof(Stream)) return new MemoryStream("stream"u8.ToArray());
        if (type == typeof(Version)) return new Version(1, n);
        if (type == typeof(IReadOnlyList<int>) || (depth > 6 && !type.IsValueType && !type.IsAssignableTo(typeof(IEnumerable)))) return null;
        if (type == typeof(System.Collections.ObjectModel.ReadOnlyCollection<int>)) return Array.AsReadOnly([n]);
        if (type.IsAssignableTo(typeof(IEnumerable))) return Collection(type, depth);
        if (type.IsAbstract) type = type == typeof(Shop.Shape) ? typeof(Shop.Ring) : typeof(Shop.Xml.Dog);
        if (type == typeof(Shop.Result<Shop.Line>)) type = typeof(Shop.Success<Shop.Line>);
        var value = RuntimeHelpers.GetUninitializedObject(type);
        foreach (var field in Fields(type)) field.SetValue(value, Of(field.FieldType, depth + 1));
        return value;
    }

    static object Collection(Type type, int depth)
    {
        var size = depth > 6 ? 0 : 2;
        if (type.IsArray)
        {
            var array = Array.CreateInstance(type.GetElementType(), size);
            for (var index = 0; index < size; index++) array.SetValue(Of(type.GetElementType(), depth + 1), index);
            return array;
        }
        if (type.IsInterface) type = (type.GenericTypeArguments.Length == 2 ? typeof(Dictionary<,>) : typeof(List<>)).MakeGenericType(type.GenericTypeArguments);
        var collection = Activator.CreateInstance(type);
        var add = type.GetMethod("Add");
        // An enum has one sample, and a key may not repeat.
        for (var index = 0; index < (collection is IDictionary ? size / 2 : size); index++)
            add.Invoke(collection, [.. add.GetParameters().Select(each => Of(each.ParameterType, depth + 1))]);
        return collection;
    }

    public static string Show(object value) => value switch
    {
        null => "null",
        DateTimeOffset time => time.ToString("o"),
        XElement element => $"{element.Name}={element.Value}",
        XmlElement element => element.NamespaceURI + element.LocalName,
        string or IFormattable or bool or XmlQualifiedName or Uri => $"{value}",
        DictionaryEntry entry => $"{Show(entry.Key)}={Show(entry.Value)}",
        IEnumerable items => $"[{string.Join(",", items.Cast<object>().Select(Show))}]",
        _ => $"{value.GetType().Name}{{{string.Join(",", Fields(value.GetType()).Select(field => Show(field.GetValue(value))))}}}",
    };
}
