package machine

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"
)

func TestATimerExpiresAtItsLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		late := errors.New("late")
		start := time.Now()
		ctx, cancel := WithTimeout(t.Context(), time.Minute, late)
		defer cancel()
		<-ctx.Done()
		if waited := time.Since(start); waited != time.Minute || !errors.Is(context.Cause(ctx), late) {
			t.Errorf("after %v: %v", waited, context.Cause(ctx))
		}
	})
}

func TestAStopCountsForTwoSteps(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		timer := AfterFunc(time.Minute, func() { t.Error("it expired") })
		timer.counted = timer.counted.Add(-time.Hour) // as when the process wakes
		if spent, inTime := timer.Stop(); spent != 2*longestStep || !inTime {
			t.Errorf("%v is spent, and in time is %v", spent, inTime)
		}
	})
}

func TestResetGivesTheWholeLimitAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		timer := AfterFunc(time.Minute, func() { t.Error("it expired") })
		time.Sleep(40 * time.Second)
		timer.Reset(time.Minute)
		time.Sleep(50 * time.Second)
		if spent, inTime := timer.Stop(); spent != 50*time.Second || !inTime {
			t.Errorf("%v is spent, and in time is %v", spent, inTime)
		}
	})
}
