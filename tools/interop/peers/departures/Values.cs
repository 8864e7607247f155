// Sends DataSets and .NET's own values to a service, and prints "ok" or "failed" with the name of each check.
using System.Data;
using System.Runtime.Serialization;
using System.ServiceModel;
using System.Xml;
using System.Xml.Serialization;

// What Visual Studio's designer writes, as far as serialization goes.
[XmlRoot("Stock")]
public class Stock : DataSet
{
    public Stock()
    {
        DataSetName = "Stock";
        Namespace = "http://tempuri.org/Stock.xsd";
        var bins = Tables.Add("Bins");
        bins.PrimaryKey = [bins.Columns.Add("Id", typeof(int))];
        bins.Columns.Add("Bin Name", typeof(string));
    }

    public override SchemaSerializationMode SchemaSerializationMode { get; set; } = SchemaSerializationMode.ExcludeSchema;
}

[Flags, DataContract(Namespace = "urn:values")]
public enum Rights
{
    [EnumMember] None = 0,
    [EnumMember] Read = 1,
}

[ServiceContract(Namespace = "urn:values")]
public interface IValues
{
    [OperationContract] DataSet Echo(DataSet set);
    [OperationContract] DataSet Edit(DataSet set);
    [OperationContract] DataSet Build();
    [OperationContract] DataTable EchoTable(DataTable table);
    [OperationContract] Stock Restock(Stock stock);
    [OperationContract] DateTime EchoTime(DateTime time);
    [OperationContract] DateTime Unzone(DateTime time);
    [OperationContract] object EchoObject(object value);
    [OperationContract] int Count(Rights rights);
    [OperationContract] ArgumentException EchoError(ArgumentException error);
    [OperationContract, FaultContract(typeof(ArgumentException))] void Fail(bool custom);
}

static class Values
{
    static DataSet Sample()
    {
        var set = new DataSet("My Shop");
        set.ExtendedProperties["made by"] = "a test";
        var teams = set.Tables.Add("Équipe");
        var id = teams.Columns.Add("Id", typeof(int));
        (id.AutoIncrement, id.AutoIncrementSeed, id.AutoIncrementStep) = (true, -1, -1);
        teams.PrimaryKey = [id];
        var name = teams.Columns.Add("Name", typeof(string));
        (name.MaxLength, name.Unique, name.Caption, name.DefaultValue) = (20, true, "Nom", "x");
        teams.Columns.Add("At", typeof(string)).ColumnMapping = MappingType.Attribute;
        teams.Columns.Add("Hidden €", typeof(int)).ColumnMapping = MappingType.Hidden;
        teams.Columns.Add("Twice", typeof(int), "Id*2");
        var orders = set.Tables.Add("Order Lines");
        orders.Columns.Add("Team", typeof(int));
        orders.Columns.Add("Order Date", typeof(DateTime));
        object[] cells =
        [
            Guid.NewGuid(), 'é', TimeSpan.FromHours(1.5), DateTimeOffset.Parse("2024-01-02T03:04:05.1234567+02:00"), new byte[] { 1, 2, 3, 4 },
            new Uri("urn:x"), long.MaxValue, ulong.MaxValue, (byte)200, (sbyte)-3, (short)4, 1.50m, 0.1f, double.NaN, true, "Équipe <&>",
            new System.Numerics.BigInteger(7), new System.Data.SqlTypes.SqlInt32(3),
        ];
        foreach (var cell in cells) orders.Columns.Add(cell.GetType().Name, cell.GetType());
        orders.Columns.Add("__proto__", typeof(object));
        var members = set.Tables.Add("Members");
        members.Columns.Add("Team", typeof(int));
        members.Columns.Add("1st_x0020_name", typeof(string));
        var notes = set.Tables.Add("Notes", "urn:other");
        notes.Columns.Add("Team", typeof(int)).ColumnMapping = MappingType.Attribute;
        notes.Columns.Add("Text", typeof(string)).ColumnMapping = MappingType.SimpleContent;
        set.Relations.Add("Team Orders", id, orders.Columns[0]).ChildKeyConstraint.DeleteRule = Rule.SetNull;
        set.Relations.Add("Nested", id, members.Columns[0]).Nested = true;
        set.Relations.Add("Loose", id, notes.Columns[0], false);
        teams.Rows.Add(1, "a", "t", 5);
        teams.Rows.Add(2, " ");
        teams.Rows.Add(3, "Équipe");
        teams.Rows.Add(5, DBNull.Value);
        orders.Rows.Add([1, new DateTime(2024, 1, 2), .. cells, 5]);
        foreach (var any in new object[] { DBNull.Value, "s", Guid.Empty, 'c', TimeSpan.FromDays(1), 2.5m })
            orders.Rows.Add(1)["__proto__"] = any;
        members.Rows.Add(2, "");
        members.Rows.Add(1, "k");
        members.Rows.Add(1, "gone");
        notes.Rows.Add(1, "note");
        set.AcceptChanges();
        teams.Rows[0]["Name"] = "b";
        teams.Rows[0].RowError = "bad";
        teams.Rows[0].SetColumnError("Name", "worse");
        teams.Rows[2].Delete();
        teams.Rows.Add(4, "d");
        members.Rows[1]["1st_x0020_name"] = DBNull.Value;
        members.Rows[2].Delete();
        return set;
    }

    static string Cell(object value) => value switch
    {
        byte[] bytes => Convert.ToHexString(bytes),
        DateTime or DateTimeOffset => $"{value:o}",
        _ => $"{value.GetType().Name} '{value}'",
    };

    static string Row(DataRow row)
    {
        string Version(DataRowVersion version) =>
            row.HasVersion(version) ? string.Join(",", row.Table.Columns.Cast<DataColumn>().Select(column => Cell(row[column, version]))) : "";
        var errors = row.GetColumnsInError().Select(column => $"{column} {row.GetColumnError(column)}");
        return $"{row.RowState} [{Version(DataRowVersion.Current)}] [{Version(DataRowVersion.Original)}] {row.RowError} {string.Join(",", errors)}";
    }

    static string Names(IEnumerable<DataColumn> columns) => string.Join("+", columns.Select(column => column.ColumnName));

    static string Dump(DataTable table) => string.Join("\n", [
        $"{table.TableName} {table.Namespace} key {Names(table.PrimaryKey)}",
        .. table.Columns.Cast<DataColumn>().Select(c =>
            $"{c.ColumnName} {c.Namespace} {c.DataType} {c.AllowDBNull} {c.Unique} {c.MaxLength} {c.ColumnMapping} {c.Caption} {c.DefaultValue} {c.Expression} {c.AutoIncrement} {c.AutoIncrementSeed}"),
        .. table.Rows.Cast<DataRow>().OrderBy(row => row.RowState == DataRowState.Deleted).Select(Row),
    ]);

    static string Dump(DataSet set) => string.Join("\n", [
        $"{set.DataSetName} {set.Namespace} {set.ExtendedProperties["made by"]}",
        .. set.Tables.Cast<DataTable>().OrderBy(table => table.TableName).Select(Dump),
        .. set.Relations.Cast<DataRelation>().OrderBy(r => r.RelationName).Select(r =>
            $"{r.RelationName} {r.ParentTable} {Names(r.ParentColumns)} {r.ChildTable} {Names(r.ChildColumns)} {r.Nested} {r.ChildKeyConstraint?.DeleteRule}"),
    ]);

    static void Check(string name, Func<string> actual, string expected)
    {
        try
        {
            var (got, wanted) = (actual().Split('\n'), expected.Split('\n'));
            Console.WriteLine(got.SequenceEqual(wanted) ? $"ok {name}" : $"failed {name}: got {string.Join(" | ", got.Except(wanted))} for {string.Join(" | ", wanted.Except(got))}");
        }
        catch (Exception error) { Console.WriteLine($"failed {name}: {error.ToString().ReplaceLineEndings(" ")}"); }
    }

    static string Fault(Action call, Func<FaultException, string> show)
    {
        try { call(); return "no fault"; }
        catch (FaultException fault) { return show(fault); }
    }

    public static void Run(string address)
    {
        var client = Peer.Connect<IValues>(address);
        var sample = Sample();
        Check("echo", () => Dump(client.Echo(sample)), Dump(sample));
        var spaced = Sample();
        spaced.Namespace = "urn:shop";
        Check("echo in a namespace", () => Dump(client.Echo(spaced)), Dump(spaced));
        Check("echo of changes", () => Dump(client.Echo(sample.GetChanges())), Dump(sample.GetChanges()));
        Check("empty", () => Dump(client.Echo(new DataSet())), Dump(new DataSet()));

        var (clean, edited) = (sample.Copy(), sample.Copy());
        foreach (var set in new[] { clean, edited }) set.AcceptChanges();
        var orders = edited.Tables["Order Lines"];
        orders.Rows[0]["Order Date"] = DBNull.Value;
        orders.Rows[1].Delete();
        orders.Rows.Add(2)["String"] = "Équipe";
        Check("GetChanges", () => Dump(client.Edit(clean).GetChanges()), Dump(edited.GetChanges()));
        Check("built", () => string.Join("\n", client.Build().Tables["Équipe"].Rows.Cast<DataRow>().Select(Row)),
            "Unchanged [Int32 '1',2024-05-31T00:00:00.0000000] [Int32 '1',2024-05-31T00:00:00.0000000]  \nAdded [Int32 '2',DBNull ''] []  ");

        // .NET cannot read a lone table whose namespace has a colon, not even its own.
        foreach (var space in new[] { "", "shop" })
        {
            var table = new DataTable("Order Lines", space);
            table.PrimaryKey = [table.Columns.Add("Équipe")];
            table.Columns.Add("Order Date", typeof(DateTime));
            table.Rows.Add("a");
            Check($"table in '{space}'", () => Dump(client.EchoTable(table)), Dump(table));
        }

        var stock = new Stock();
        stock.Tables[0].Rows.Add(1, "Équipe");
        stock.AcceptChanges();
        var restocked = stock.Copy();
        restocked.Tables[0].Rows.Add(2);
        Check("typed", () => Dump(client.Restock(stock)), Dump(restocked));

        foreach (var kind in Enum.GetValues<DateTimeKind>())
        {
            var midnight = new DateTime(2024, 1, 2, 0, 0, 0, kind);
            Check($"{kind} time", () => Cell(client.EchoTime(midnight)), Cell(midnight));
        }
        Check("no zone", () => Cell(client.Unzone(new DateTime(2024, 1, 2, 0, 0, 0, DateTimeKind.Utc))), "2024-01-02T00:00:00.0000000");
        Check("QName", () => $"{client.EchoObject(new XmlQualifiedName("a", "urn:q"))}", "urn:q:a");
        Check("flags", () => $"{client.Count(Rights.None)} {client.Count(Rights.Read)}", "0 1");
        Check("exception", () => client.EchoError(new ArgumentException("Bad", "id")).Message, "Bad! (Parameter 'id')");
        Check("thrown exception", () => Fault(() => client.Fail(false), fault => ((FaultException<ArgumentException>)fault).Detail.Message), "Bad (Parameter 'id')");
        Check("custom code", () => Fault(() => client.Fail(true), fault => $"{fault.Code.Namespace} {fault.Code.Name}"), "urn:values Gone");
    }
}
