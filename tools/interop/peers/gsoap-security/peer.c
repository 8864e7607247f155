/* gSOAP's WS-Security plug-in, which signs and encrypts with the PEM files in a folder.
   Its first argument is that folder. With an address it calls that as alice, and prints the reply. With none it serves on loopback, and prints its port. */
#include "soapH.h"
#include "Bank.nsmap"
#include "wsseapi.h"

static EVP_PKEY *key;
static X509 *own, *other;

static int protect(struct soap *soap)
{
  soap_wsse_delete_Security(soap);
  return soap_wsse_add_Timestamp(soap, "Time", 60)
      || soap_wsse_add_BinarySecurityTokenX509(soap, "Token", own)
      || soap_wsse_add_KeyInfo_SecurityTokenReferenceX509(soap, "#Token")
      || soap_wsse_sign_body(soap, SOAP_SMD_SIGN_RSA_SHA256, key, 0)
      || soap_wsse_add_EncryptedKey(soap, SOAP_MEC_ENV_ENC_AES256_CBC, "Key", other, NULL, NULL, NULL);
}

static int expect_protection(struct soap *soap)
{
  return soap_wsse_verify_auto(soap, SOAP_SMD_NONE, NULL, 0) || soap_wsse_decrypt_auto(soap, SOAP_MEC_ENV_DEC_AES256_CBC, key, 0);
}

int ns__Echo(struct soap *soap, char *text, char **result)
{
  *result = text;
  return soap_wsse_verify_Timestamp(soap) || soap_wsse_verify_body(soap) || protect(soap) ? soap->error : SOAP_OK;
}

int main(int argc, char **argv)
{
  struct soap *soap = soap_new1(SOAP_XML_CANONICAL | SOAP_C_UTFSTRING | SOAP_IO_STORE);
  struct sockaddr_in address;
  socklen_t size = sizeof address;
  char *result;
  setvbuf(stdout, NULL, _IOLBF, 0);
  soap_ssl_init();
  soap_register_plugin(soap, soap_wsse);
  if (chdir(argv[1])) return 1;
  soap->cafile = "ca.crt";
  key = PEM_read_PrivateKey(fopen(argc > 2 ? "alice.key" : "service.key", "r"), NULL, NULL, NULL);
  own = PEM_read_X509(fopen(argc > 2 ? "alice.crt" : "service.crt", "r"), NULL, NULL, NULL);
  other = PEM_read_X509(fopen(argc > 2 ? "service.crt" : "alice.crt", "r"), NULL, NULL, NULL);
  if (argc > 2) {
    if (protect(soap) || expect_protection(soap) || soap_call_ns__Echo(soap, argv[2], NULL, "from <gSOAP>", &result) || soap_wsse_verify_body(soap)) {
      soap_print_fault(soap, stdout);
      return 1;
    }
    puts(result);
    return 0;
  }
  if (!soap_valid_socket(soap_bind(soap, "127.0.0.1", 0, 100))) return 1;
  getsockname(soap->master, (struct sockaddr *)&address, &size);
  printf("%d\n", ntohs(address.sin_port));
  while (soap_valid_socket(soap_accept(soap))) {
    if (expect_protection(soap) || soap_serve(soap)) soap_print_fault(soap, stderr);
    soap_wsse_delete_Security(soap);
    soap_end(soap);
  }
  return 1;
}
