#include "clock.h"

#include <time.h>

long clock_this_month(long *month)
{
  time_t now = time(NULL);
  struct tm *date = localtime(&now);
  *month = date->tm_mon + 1;
  return date->tm_year + 1900;
}

int clock_weekday(int year, int month, int day)
{
  struct tm date = { 0 };
  date.tm_year = year - 1900;
  date.tm_mon = month - 1;
  date.tm_mday = day;
  date.tm_hour = 12;
  mktime(&date);
  return date.tm_wday;
}

char *clock_month_name(int month)
{
  static char name[64];
  struct tm date = { 0 };
  date.tm_mon = month - 1;
  strftime(name, sizeof name, "%B", &date);
  return name;
}
