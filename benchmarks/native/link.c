#include "link.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/net_tstamp.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { IN_SIZE = BATCH * MAX_MESSAGE, MAX_BACKLOG = 256 << 20, SOCKET_BUFFER = 4 << 20, CONTROL_SIZE = 256 };

void fail(const char *what) {
    perror(what);
    exit(1);
}

static int64_t nanos(struct timespec time) { return time.tv_sec * 1000000000LL + time.tv_nsec; }

static int64_t stamp_of(struct msghdr *header) {
    for (struct cmsghdr *c = CMSG_FIRSTHDR(header); c; c = CMSG_NXTHDR(header, c))
        if (c->cmsg_level == SOL_SOCKET && c->cmsg_type == SCM_TIMESTAMPING)
            return nanos(*(struct timespec *)CMSG_DATA(c));
    return 0;
}

struct link *link_open(int fd, bool stream) {
    int on = 1, size = SOCKET_BUFFER;
    int stamps = SOF_TIMESTAMPING_SOFTWARE | SOF_TIMESTAMPING_RX_SOFTWARE | SOF_TIMESTAMPING_OPT_TSONLY;
    if (stream) setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    else setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof size);
    if (setsockopt(fd, SOL_SOCKET, SO_TIMESTAMPING, &stamps, sizeof stamps)) fail("time stamps");
    fcntl(fd, F_SETFL, O_NONBLOCK);
    struct link *link = malloc(sizeof *link);
    *link = (struct link){.fd = fd, .stream = stream, .in = malloc(IN_SIZE + 1), .out = malloc(IN_SIZE), .out_size = IN_SIZE};
    return link;
}

void link_close(struct link *link) {
    close(link->fd);
    link->fd = -1;
}

static void queue_bytes(struct link *link, const char *text, size_t length, const struct sockaddr_in *to) {
    if (link->fd < 0 || link->out_used > MAX_BACKLOG) return;
    if (link->out_used + length > link->out_size && !(link->out = realloc(link->out, link->out_size *= 2))) fail("memory");
    memcpy(link->out + link->out_used, text, length);
    link->out_used += length;
    if (link->stream) return;
    link->lengths[link->queued] = length;
    link->targets[link->queued] = *to;
    if (++link->queued == BATCH) link_flush(link);
}

/* Encrypts the text, and gives all that TLS has to send. That is good until the next call. */
static const char *seal(struct link *link, const char *text, size_t *length) {
    static char sealed[4 * MAX_MESSAGE];
    if (!link->tls) return text;
    if (*length) SSL_write(link->tls, text, *length);
    int count = BIO_read(SSL_get_wbio(link->tls), sealed, sizeof sealed);
    *length = count > 0 ? count : 0;
    return sealed;
}

void link_queue(struct link *link, const char *text, size_t length, const struct sockaddr_in *to) {
    text = seal(link, text, &length);
    queue_bytes(link, text, length, to);
}

void link_secure(struct link *link, SSL_CTX *context, bool client) {
    link->tls = SSL_new(context);
    SSL_set_bio(link->tls, BIO_new(BIO_s_mem()), BIO_new(BIO_s_mem()));
    if (!client) return SSL_set_accept_state(link->tls);
    while (SSL_connect(link->tls) != 1) {
        link_queue(link, "", 0, NULL);
        link_flush(link);
        if (poll(&(struct pollfd){link->fd, POLLIN, 0}, 1, 30000) < 1 || !link_read(link, NULL)) fail("TLS handshake");
    }
}

void link_flush(struct link *link) {
    if (!link->out_used || link->fd < 0) return;
    if (link->stream) {
        ssize_t sent = send(link->fd, link->out, link->out_used, MSG_NOSIGNAL);
        if (sent > 0) memmove(link->out, link->out + sent, link->out_used -= sent);
        return;
    }
    struct mmsghdr headers[BATCH];
    struct iovec parts[BATCH];
    char *next = link->out;
    for (int i = 0; i < link->queued; next += link->lengths[i++]) {
        parts[i] = (struct iovec){next, link->lengths[i]};
        headers[i].msg_hdr = (struct msghdr){&link->targets[i], sizeof *link->targets, &parts[i], 1, NULL, 0, 0};
    }
    sendmmsg(link->fd, headers, link->queued, 0);
    link->queued = link->out_used = 0;
}

/* Empties the error queue, where send stamps arrive, and returns the newest. */
static int64_t last_send_stamp(struct link *link) {
    for (int64_t stamp = 0;;) {
        _Alignas(struct cmsghdr) char control[CONTROL_SIZE];
        struct msghdr header = {.msg_control = control, .msg_controllen = sizeof control};
        if (recvmsg(link->fd, &header, MSG_ERRQUEUE) < 0) return stamp;
        stamp = stamp_of(&header);
    }
}

int64_t link_send_stamped(struct link *link, const char *text, size_t length, const struct sockaddr_in *to) {
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))] = {0};
    text = seal(link, text, &length);
    struct iovec part = {(void *)text, length};
    struct msghdr header = {link->stream ? NULL : (void *)to, link->stream ? 0 : sizeof *to, &part, 1, control, sizeof control, 0};
    *CMSG_FIRSTHDR(&header) = (struct cmsghdr){CMSG_LEN(sizeof(int)), SOL_SOCKET, SO_TIMESTAMPING};
    *(int *)CMSG_DATA(CMSG_FIRSTHDR(&header)) = SOF_TIMESTAMPING_TX_SOFTWARE;
    link_flush(link);
    struct timespec before;
    clock_gettime(CLOCK_REALTIME, &before);
    ssize_t sent = link->out_used ? 0 : sendmsg(link->fd, &header, MSG_NOSIGNAL);
    if (sent < 0) sent = 0;
    if ((size_t)sent < length) queue_bytes(link, text + sent, length - sent, to);
    /* A stream that is held back has no stamp yet; the time it waits then counts as latency. */
    int64_t stamp = last_send_stamp(link);
    return stamp > nanos(before) ? stamp : nanos(before);
}

static void read_datagrams(struct link *link, void (*handle)(const struct message *)) {
    _Alignas(struct cmsghdr) static char controls[BATCH][CONTROL_SIZE];
    struct mmsghdr headers[BATCH];
    struct iovec parts[BATCH];
    struct sockaddr_in sources[BATCH];
    for (int i = 0; i < BATCH; i++) {
        parts[i] = (struct iovec){link->in + i * MAX_MESSAGE, MAX_MESSAGE - 1};
        headers[i].msg_hdr = (struct msghdr){&sources[i], sizeof *sources, &parts[i], 1, controls[i], CONTROL_SIZE, 0};
    }
    for (int i = 0, count = recvmmsg(link->fd, headers, BATCH, 0, NULL); i < count; i++) {
        char *text = parts[i].iov_base;
        text[headers[i].msg_len] = 0;
        handle(&(struct message){text, link, sources[i], stamp_of(&headers[i].msg_hdr)});
    }
}

static bool read_stream(struct link *link, void (*handle)(const struct message *)) {
    static const char LENGTH[] = "\r\nContent-Length:";
    _Alignas(struct cmsghdr) char control[CONTROL_SIZE];
    struct iovec part = {link->in + link->in_used, IN_SIZE - link->in_used - (link->tls ? MAX_MESSAGE : 0)};
    struct msghdr header = {NULL, 0, &part, 1, control, sizeof control, 0};
    ssize_t count = recvmsg(link->fd, &header, 0);
    if (count < 0 && errno == EAGAIN) return last_send_stamp(link), true;
    if (count <= 0) return false;
    if (link->tls) {
        BIO_write(SSL_get_rbio(link->tls), part.iov_base, count);
        count = 0;
        for (int more; (more = SSL_read(link->tls, link->in + link->in_used + count, IN_SIZE - link->in_used - count)) > 0;) count += more;
        link_queue(link, "", 0, NULL);
    }
    char *next = link->in, *end = next + link->in_used + count;
    *end = 0;
    for (char *blank; next += strspn(next, "\r\n"), (blank = strstr(next, "\r\n\r\n"));) {
        char *length = memmem(next, blank - next, LENGTH, sizeof LENGTH - 1);
        char *after = blank + 4 + (length ? atoi(length + sizeof LENGTH - 1) : 0);
        if (after > end) break;
        char first = *after;
        *after = 0;
        handle(&(struct message){.text = next, .link = link, .arrived = stamp_of(&header)});
        *(next = after) = first;
    }
    memmove(link->in, next, link->in_used = end - next);
    return true;
}

bool link_read(struct link *link, void (*handle)(const struct message *)) {
    if (link->stream) return read_stream(link, handle);
    read_datagrams(link, handle);
    return true;
}
