"""A last message from compiled code that crashes because an allocation failed."""

cdef extern from *:
    """
    #include <cerrno>
    #include <csignal>
    #include <cstdio>
    #include <exception>
    #include <sys/mman.h>
    #include <unistd.h>

    static const int fatal[] = {SIGSEGV, SIGBUS, SIGABRT};
    static struct sigaction earlier[3];
    static char last_words[1024];
    static size_t last_length;
    static int watchers;  // threads, counted under the GIL

    static void on_crash(int number, siginfo_t *info, void *) {
        // A fault follows a failed allocation at once, so errno still tells. An abort may print
        // first, so there we also see whether a little memory is to be had.
        if (errno == ENOMEM || mmap(nullptr, 1 << 22, PROT_READ | PROT_WRITE,
                                    MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) == MAP_FAILED) {
            if (write(STDERR_FILENO, last_words, last_length) > 0) _exit(1);
        }
        for (int i = 0; i < 3; i++) sigaction(fatal[i], &earlier[i], nullptr);
        if (info->si_code <= 0) raise(number);  // a true fault comes again by itself
    }

    static void watch_signals(const char *message) {
        // A thread's first exception allocates, and the loader exits if it cannot.
        try { throw std::exception(); } catch (const std::exception &) {}
        if (watchers++) return;
        last_length = snprintf(last_words, sizeof last_words, "%.1000s", message);
        struct sigaction action = {};
        action.sa_sigaction = on_crash;
        action.sa_flags = SA_SIGINFO | SA_ONSTACK;
        for (int i = 0; i < 3; i++) sigaction(fatal[i], &action, &earlier[i]);
    }

    static void leave_signals() {
        if (--watchers) return;
        struct sigaction now;
        for (int i = 0; i < 3; i++) {
            sigaction(fatal[i], nullptr, &now);
            if (now.sa_sigaction == on_crash) sigaction(fatal[i], &earlier[i], nullptr);
        }
    }
    """
    void watch_signals(const char *message)
    void leave_signals()


def watch(bytes message):
    """From now on, a crash for lack of memory prints this and exits with status 1."""
    watch_signals(message)


def leave():
    """Hand crashes back to whoever handled them before."""
    leave_signals()
