#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

namespace panelcheck::console {

/// A thread that does jobs in the order given. A job must not throw.
class Worker {
public:
    Worker();
    /// Lets the running job end, and drops those that wait.
    ~Worker();
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;

    void add(std::function<void()> job);

private:
    void serve();

    std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<std::function<void()>> jobs_;
    bool ending_ = false;
    std::thread thread_;
};

/// The one way from a worker back to the screens, whose state only the drawing thread touches.
class Mailbox {
public:
    /// `wake` is called on the sender's thread.
    explicit Mailbox(std::function<void()> wake) : wake_(std::move(wake)) {}

    void post(std::function<void()> letter);
    /// Runs what has come, in order. Returns whether there was any.
    bool deliver();

private:
    std::function<void()> wake_;
    std::mutex mutex_;
    std::deque<std::function<void()>> letters_;
};

}  // namespace panelcheck::console
