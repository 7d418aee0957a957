/* A socket that sends and receives whole SIP messages in batches, with the kernel's time stamps. */
#define _GNU_SOURCE
#include <netinet/in.h>
#include <openssl/ssl.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/socket.h>

enum { BATCH = 64, MAX_MESSAGE = 16384 };

struct link {
    int fd;
    bool stream;
    SSL *tls; /* works on memory, so that the socket's time stamps still serve */
    char *in, *out;
    size_t in_used, out_used, out_size;
    int queued;
    size_t lengths[BATCH];
    struct sockaddr_in targets[BATCH];
};

struct message {
    const char *text; /* ends with a NUL */
    struct link *link;
    struct sockaddr_in from;
    int64_t arrived; /* nanoseconds of CLOCK_REALTIME, taken by the kernel */
};

void fail(const char *what);
struct link *link_open(int fd, bool stream);
/* Turns a stream into TLS. A client returns when its handshake is over. */
void link_secure(struct link *link, SSL_CTX *context, bool client);
void link_close(struct link *link);
void link_queue(struct link *link, const char *text, size_t length, const struct sockaddr_in *to);
void link_flush(struct link *link);
/* Sends at once, and returns when the kernel handed the message to the device. */
int64_t link_send_stamped(struct link *link, const char *text, size_t length, const struct sockaddr_in *to);
/* Handles what has arrived. Returns false at the end of a stream. */
bool link_read(struct link *link, void (*handle)(const struct message *));
