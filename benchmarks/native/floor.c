/*
 * The floor: moves what arrives between callers and PSAPs without reading it. No proxy can spend less.
 *
 *   floor udp|tcp PORT CALLER_ADDRESS PSAP_PORT [CALLER_ADDRESS PSAP_PORT]...
 */
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_PAIRS = 8, MAX_SOCKETS = 64, SOCKET_BUFFER = 4 << 20 };

static struct pair { struct sockaddr_in caller, psap; } pairs[MAX_PAIRS];
static int pair_count;
static char data[65536];

static struct sockaddr_in loopback(const char *port) {
    return (struct sockaddr_in){AF_INET, htons(atoi(port)), {htonl(INADDR_LOOPBACK)}, {0}};
}

static struct sockaddr_in *other_end(const struct sockaddr_in *from) {
    for (struct pair *p = pairs; p < pairs + pair_count; p++)
        if (from->sin_port == p->psap.sin_port && from->sin_addr.s_addr == p->psap.sin_addr.s_addr) return &p->caller;
    for (struct pair *p = pairs; p < pairs + pair_count; p++)
        if (from->sin_addr.s_addr == p->caller.sin_addr.s_addr) {
            p->caller = *from;
            return &p->psap;
        }
    return NULL;
}

static void move_datagrams(int fd) {
    for (;;) {
        struct sockaddr_in from, *to;
        socklen_t size = sizeof from;
        ssize_t length = recvfrom(fd, data, sizeof data, 0, (void *)&from, &size);
        if (length > 0 && (to = other_end(&from))) sendto(fd, data, length, 0, (void *)to, sizeof *to);
    }
}

/* Accepts a caller and connects to its PSAP. Returns the number of sockets added. */
static int join(int listener, struct pollfd *ends, int room) {
    struct sockaddr_in from, *to;
    socklen_t size = sizeof from;
    int on = 1, caller = accept(listener, (void *)&from, &size), psap = socket(AF_INET, SOCK_STREAM, 0);
    if (caller < 0 || room < 2 || !(to = other_end(&from)) || connect(psap, (void *)to, sizeof *to)) {
        close(caller);
        close(psap);
        return 0;
    }
    setsockopt(caller, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    setsockopt(psap, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    ends[0] = (struct pollfd){caller, POLLIN, 0};
    ends[1] = (struct pollfd){psap, POLLIN, 0};
    return 2;
}

/* After the listener, sockets stand in twos: i and i ^ 1 are the ends of one path. */
static void move_streams(int listener) {
    struct pollfd fds[MAX_SOCKETS] = {{listener, POLLIN, 0}, {-1, 0, 0}};
    int count = 2;
    listen(listener, MAX_SOCKETS);
    while (poll(fds, count, -1) >= 0) {
        for (int i = 2; i < count; i++) {
            if (!fds[i].revents || fds[i].fd < 0) continue;
            ssize_t length = read(fds[i].fd, data, sizeof data);
            if (length > 0 && write(fds[i ^ 1].fd, data, length) == length) continue;
            close(fds[i].fd);
            close(fds[i ^ 1].fd);
            count -= 2;
            memmove(&fds[i & ~1], &fds[count], 2 * sizeof *fds);
            break;
        }
        if (fds[0].revents) count += join(listener, &fds[count], MAX_SOCKETS - count);
    }
}

int main(int argc, char **argv) {
    if (argc < 5 || argc % 2 == 0 || argc > 3 + 2 * MAX_PAIRS) {
        fputs("usage: floor udp|tcp PORT CALLER_ADDRESS PSAP_PORT...\n", stderr);
        return 2;
    }
    for (int i = 3; i < argc; i += 2, pair_count++) {
        pairs[pair_count].caller.sin_addr.s_addr = inet_addr(argv[i]);
        pairs[pair_count].psap = loopback(argv[i + 1]);
    }
    int tcp = !strcmp(argv[1], "tcp"), size = SOCKET_BUFFER, fd = socket(AF_INET, tcp ? SOCK_STREAM : SOCK_DGRAM, 0);
    struct sockaddr_in address = loopback(argv[2]);
    if (!tcp) setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof size);
    if (bind(fd, (void *)&address, sizeof address)) {
        perror("bind");
        return 1;
    }
    signal(SIGPIPE, SIG_IGN);
    if (tcp) move_streams(fd);
    else move_datagrams(fd);
}
