#define _DEFAULT_SOURCE 1
#include <signal.h>
#include <string.h>
#include <sys/time.h>

extern char SstopPS;
extern char *SlimitS;
void note_tickB(void);

static volatile sig_atomic_t stage;

static void on_timer(int number) {
  (void)number;
  if (stage == 0) SstopPS = 1;
  if (stage == 1) note_tickB();
  if (stage == 2) SlimitS = (char *)-1L;
}

/* Counts the program's own time, so the loop is running when the signal comes. */
void start_timer(long next_stage) {
  struct sigaction action;
  struct itimerval timer;
  memset(&action, 0, sizeof action);
  memset(&timer, 0, sizeof timer);
  action.sa_handler = on_timer;
  sigaction(SIGVTALRM, &action, 0);
  stage = (int)next_stage;
  timer.it_value.tv_usec = timer.it_interval.tv_usec = next_stage < 0 ? 0 : 5000;
  setitimer(ITIMER_VIRTUAL, &timer, 0);
}
