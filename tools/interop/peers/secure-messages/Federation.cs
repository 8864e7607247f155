using System.IdentityModel.Selectors;
using System.IdentityModel.Tokens;
using System.ServiceModel;
using System.ServiceModel.Channels;
using System.ServiceModel.Description;
using System.ServiceModel.Security.Tokens;
using System.Xml;

// Presents the SAML 2.0 assertion in token.xml, whose key is in token.key, to begin a secure conversation.
class Federation(string folder, bool bearer) : ClientCredentials
{
    public static Binding Create(bool bearer)
    {
        var version = MessageSecurityVersion.WSSecurity11WSTrust13WSSecureConversation13WSSecurityPolicy12BasicSecurityProfile10;
        var token = new IssuedSecurityTokenParameters { KeyType = bearer ? SecurityKeyType.BearerKey : SecurityKeyType.SymmetricKey };
        var bootstrap = SecurityBindingElement.CreateIssuedTokenOverTransportBindingElement(token);
        var security = SecurityBindingElement.CreateSecureConversationBindingElement(bootstrap);
        bootstrap.MessageSecurityVersion = security.MessageSecurityVersion = version;
        return new CustomBinding(security, new TextMessageEncodingBindingElement(), new HttpsTransportBindingElement { UseDefaultWebProxy = false });
    }

    protected override ClientCredentials CloneCore() => this;

    public override SecurityTokenManager CreateSecurityTokenManager() => new Manager(this, new Provider(folder, bearer));

    class Manager(ClientCredentials credentials, SecurityTokenProvider provider) : ClientCredentialsSecurityTokenManager(credentials)
    {
        public override SecurityTokenProvider CreateSecurityTokenProvider(SecurityTokenRequirement requirement) =>
            requirement.Properties.Values.Any(value => value is IssuedSecurityTokenParameters) ? provider : base.CreateSecurityTokenProvider(requirement);
    }

    class Provider(string folder, bool bearer) : SecurityTokenProvider
    {
        protected override SecurityToken GetTokenCore(TimeSpan timeout)
        {
            var assertion = Parse(File.ReadAllText($"{folder}/token.xml"));
            var reference = new GenericXmlSecurityKeyIdentifierClause(Parse($"""
                <SecurityTokenReference xmlns="http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd"><KeyIdentifier ValueType="http://docs.oasis-open.org/wss/oasis-wss-saml-token-profile-1.1#SAMLID">{assertion.GetAttribute("ID")}</KeyIdentifier></SecurityTokenReference>
                """));
            var proof = bearer ? null : new BinarySecretSecurityToken(File.ReadAllBytes($"{folder}/token.key"));
            return new GenericXmlSecurityToken(assertion, proof, DateTime.UtcNow.AddMinutes(-1), DateTime.UtcNow.AddHours(1), reference, reference, null);
        }

        static XmlElement Parse(string text)
        {
            var document = new XmlDocument { PreserveWhitespace = true };
            document.LoadXml(text);
            return document.DocumentElement;
        }
    }
}
