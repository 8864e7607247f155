using System;
using System.IO;
using System.Linq;
using System.ServiceModel;

namespace Interop
{
    [ServiceBehavior(IncludeExceptionDetailInFaults = true)]
    public class Service : IInterop
    {
        static volatile string lastLog;

        public Integers[] Integers(Integers[] value) => Samples.Check(value, Samples.Integers());
        public Reals Reals(Reals value) => Samples.Check(value, Samples.Reals());
        public Texts Texts(Texts value) => Samples.Check(value, Samples.Texts());
        public Times Times(Times value) => Samples.Check(value, Samples.Times());
        public SchemaTypes SchemaTypes(SchemaTypes value) => Samples.CheckSchemaTypes(value);
        public Choices Choices(Choices value) => Samples.Check(value, Samples.Choices());
        public Collections Collections(Collections value) => Samples.Check(value, Samples.Collections());
        public Blanks Blanks(Blanks value) => Samples.Check(value, Samples.Blanks());
        public Variants Variants(Variants value) => Samples.Check(value, Samples.Variants());
        public Node Graph(Node value) => Samples.Check(value, Samples.Graph());
        public Versioned Versioned(Versioned value) => Samples.Check(value, Samples.Versioned());
        public Versioned NewVersion() => Samples.Versioned();
        public string Echo(string text) => text;
        public void Log(string text) => lastLog = text;
        public string LastLog() => lastLog;

        public Stream Reverse(Stream data)
        {
            var all = new MemoryStream();
            data.CopyTo(all);
            return new MemoryStream(Enumerable.Reverse(all.ToArray()).ToArray());
        }

        public int Split(int number, ref string note, out int remainder)
        {
            note += "!";
            return Math.DivRem(number, 10, out remainder);
        }

        public Receipt Store(Upload upload) =>
            new Receipt { Length = upload.Text.Length, Summary = string.Join("/", upload.FileName, upload.Stamp.Name, upload.Text, upload.Count) };

        public void Fail(string how)
        {
            if (how == "typed") throw new FaultException<MathFault>(new MathFault { Problem = "n2" }, "Cannot divide by zero");
            if (how == "string") throw new FaultException<string>("detail", "With a string");
            if (how == "coded") throw new FaultException("With a code", new FaultCode("OutOfStock", "urn:interop:codes"));
            throw new InvalidOperationException("Unexpected");
        }
    }
}
