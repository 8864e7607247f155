/* gSOAP's WS-ReliableMessaging destination on loopback. It prints its port, and then each call that it runs. */
#include <fcntl.h>
#include "soapH.h"
#include "Counter.nsmap"
#include "wsaapi.h"
#include "wsrmapi.h"

int ns__Next(struct soap *soap, int n, int *result)
{
  if (soap_wsrm_check(soap)) return soap->error;
  printf("%d\n", n);
  *result = -n;
  return soap_wsrm_reply(soap, NULL, "urn:reliable/ICounter/NextResponse");
}

/* The addressing plug-in wants an operation for faults that clients send. */
int SOAP_ENV__Fault(struct soap *soap, char *code, char *text, char *actor, struct SOAP_ENV__Detail *detail,
                    struct SOAP_ENV__Code *code12, struct SOAP_ENV__Reason *reason, char *node, char *role,
                    struct SOAP_ENV__Detail *detail12)
{
  printf("fault\n");
  return soap_send_empty_response(soap, 202);
}

/* The plug-in connects to addresses that messages name. This server only answers. */
static SOAP_SOCKET refuse_to_connect(struct soap *soap, const char *endpoint, const char *host, int port)
{
  soap->error = SOAP_TCP_ERROR;
  return SOAP_INVALID_SOCKET;
}

int main(void)
{
  struct soap *soap = soap_new();
  struct sockaddr_in address;
  socklen_t size = sizeof address;
  setvbuf(stdout, NULL, _IOLBF, 0);
  soap_register_plugin(soap, soap_wsa);
  soap_register_plugin(soap, soap_wsrm);
  soap->fopen = refuse_to_connect;
  /* On a LastMessage, the plug-in sends its own to an anonymous client through standard output, and reads the answer. */
  soap->sendfd = soap->recvfd = open("/dev/null", O_RDWR);
  soap->recv_timeout = 2;
  if (!soap_valid_socket(soap_bind(soap, "127.0.0.1", 0, 100))) return 1;
  getsockname(soap->master, (struct sockaddr *)&address, &size);
  printf("%d\n", ntohs(address.sin_port));
  while (soap_valid_socket(soap_accept(soap))) {
    if (soap_serve(soap) && soap->error != SOAP_STOP) soap_print_fault(soap, stderr);
    soap_end(soap);
  }
  return 1;
}
