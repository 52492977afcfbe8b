#include "bound/flows/flow_bound.hpp"

#include "bound/flows/layout.hpp"
#include "bound/tuning.hpp"

namespace emvrp::bound {
double g_plan;
double FlowBound::rung_temperature(int rung) const { return P("T1", 0.14) * std::pow(wealth_, P("T1W", 0.317)) / std::pow(rung + 1, P("TP", 1.3)); }

FlowBound::FlowBound(const FlowBound& parent, const Branch& branch)
    : view_(parent.view_), kernel_(parent.kernel_), rng_(parent.rng_), model_(parent.model_), flows_(view_.size), rung_(P("BRUNG", 8)), branched_(true), temperature_(P("BT", 0.04)) {
    model_->levels.arrivals[branch.stop] = branch.arrival;
}

// By Otsu's rule: the threshold with the most variance between its two sides.
std::array<Branch, 2> FlowBound::branches() const {
    std::array<Branch, 2> best{};
    double best_score = -1;
    std::vector<double> arriving;
    for (int stop = 1; stop < view_.size; ++stop) {
        const auto [lightest, heaviest] = model_->levels.arrivals[stop];
        const Junction& junction = model_->network[stop];
        arriving.assign(flows_[stop][Junction::kStart], flows_[stop][Junction::kStart + 1]);
        for (int state = 0; state < junction.states(); ++state) {
            for (int level = lightest; level <= heaviest; ++level) arriving[level] += ascent_->leaving()[junction.row + state][level];
        }
        double mean = 0;
        for (int level = lightest; level <= heaviest; ++level) mean += level * arriving[level];
        double below = arriving[lightest];
        double moment = lightest * below;
        double reach = 0;
        for (int at = 0; at < std::min(4, view_.size - 1); ++at) reach += view_.leg(stop, view_.nearest[stop][at]) / 4;
        for (int level = lightest + 1; level < heaviest; ++level) {
            const double apart = mean * below - moment;
            const double score = apart * apart / std::pow(std::max(1e-3, below * (1 - below)), P("BBAL", 1)) * std::pow(reach + 0.1, P("BREACH", 1));
            if (score > best_score) {
                best_score = score;
                best = {Branch{stop, {lightest, level}}, Branch{stop, {level, heaviest}}};
            }
            below += arriving[level];
            moment += level * arriving[level];
        }
    }
    return best;
}

int FlowBound::levels_for(double temperature) const {
    const Levels coarsest(view_, kLanes);
    const double wanted = coarsest.pitch * coarsest.top / (temperature * (view_.tour ? P("KL", 1.41) : P("KF", 3.79))) * std::pow(wealth_, P("KW", 0.413));
    return kLanes * std::clamp(static_cast<int>(std::ceil(wanted / kLanes)), 1, 32);
}

double FlowBound::sweep_seconds() const {
    double rows = 0;
    for (int stop = 1; stop < view_.size; ++stop) {
        const Junction& junction = model_->network[stop];
        rows += count(junction.choices) + 1.5 * count(junction.ways) + 6 * junction.states() + 15;
        rows += 0.4 * count(junction.fees);
    }
    return 1e-5 + (rows + 25 * count(model_->cuts)) * model_->levels.width * 2.5e-10;
}

void FlowBound::check(Run& run) {
    const double before = run.effort.left();
    const auto& proof = proof_ = prove(*model_, P("NEAR", 3.58) * temperature_, run.duo, run.effort.control());
    if (!proof) return;
    run.effort.spend(proof->seconds);
    for (const auto& [from, to] : proof->missing) model_->add_arc(from, to);
    check_seconds_ = before - run.effort.left();
    run.over = run.listener(proof->bound);
    long ch = 0, arcs = 0;
    for (int s = 1; s < view_.size; ++s) ch += model_->network[s].choices.size(), arcs += model_->network[s].arcs.size();
    LOG(3, "%.3fs %.3fw r%d L%d rows %.1f ch %.0f arcs %.1f cuts %d T %.4f gap %.3f sparse %.3f\n", run.effort.control().elapsed(), run.effort.spent(), rung_, model_->levels.top, 1. * model_->network.rows() / view_.size, 1. * ch / view_.size, 1. * arcs / view_.size, count(model_->cuts), temperature_, 100 * (g_plan / proof->bound - 1), 100 * (g_plan / proof->sparse - 1));
}

void FlowBound::sweep(bool cutting, bool recording, Run& run) {
    Control& control = run.effort.control();
    if (!ascent_->step(temperature_, run.duo, control, cutting || recording ? &flows_ : nullptr)) run.over = true;
    run.effort.spend(sweep_seconds());
    if (cutting && !run.over) run.effort.spend(renew_cuts(*model_, flows_, P("IDLE", 0.237) * temperature_, rng_, control));
}

void FlowBound::cool(int sweeps, Run& run) {
    const double cooling = std::pow(rung_temperature(rung_) / temperature_, 1.0 / sweeps);
    const int period = std::max<int>(rung_ == 0 ? P("EV0", 19.6) : P("EV", 41.3), sweeps / P("MOSTEV", 8));
    for (int left = sweeps - 1; left >= 0 && !run.over; --left) {
        temperature_ *= cooling;
        sweep(left % period == period / 2, left == 0, run);
        if (left > 0 && left % period == 0 && !run.over) check(run);
    }
}

void FlowBound::quench(double sweeps, Run& run) {
    const double first = temperature_;
    const double last = std::min(rung_temperature(rung_) / 2, P("TE", 0.423) / sweeps);
    const double seconds = run.effort.left();
    const int period = std::max<int>(P("EVQ", 31.9), sweeps / P("MOSTEV", 8));
    for (int done = 1; !run.over; ++done) {
        const double left = (run.effort.left() - 2 * check_seconds_) / seconds;
        const bool ends = !(left > 2 / sweeps);
        temperature_ = last * std::pow(first / last, std::pow(std::max(0.0, left), P("QP", 1.47)));
        sweep(done % period == period / 2 && left > P("LATE", 0.408), ends, run);
        if ((ends || (done % period == 0 && left > 0.1)) && !run.over) check(run);
        if (ends) break;
    }
}

void FlowBound::climb(Run& run) {
    Control& control = run.effort.control();
    Layout layout = used_layout(*model_, flows_);
    run.effort.spend(forbid_cycles(layout, *model_, ascent_->leaving(), temperature_, rung_, branched_ ? P("BGROW", 0.2) : 1, rng_, control));
    Network network(view_, layout, &model_->network, control);
    if (!network.complete()) { run.over = true; return; }
    ascent_.reset();
    model_ = carried_over(*model_, branched_ ? model_->levels : Levels(view_, levels_for(rung_temperature(rung_ + 1))), std::move(network));
    ++rung_;
    ascent_.emplace(*model_, kernel_);
    run.effort.spend(8 * sweep_seconds());
    temperature_ = std::max(temperature_, P("RH", 2.19) * rung_temperature(rung_ - 1));
    check(run);
}

void FlowBound::improve(Effort& effort, const Listener& listener) {
    Run run{effort, listener, Duo(effort.control())};
    wealth_ = std::min(effort.left() / view_.size / 5e-3, P("WCAP", 1));
    if (!model_) {
        Network network(view_, first_layout(view_, edges_), nullptr, effort.control());
        if (!network.complete()) return;
        model_ = first_model(view_, Levels(view_, kLanes), std::move(network));
        ascent_.emplace(*model_, kernel_);
        flows_.resize(view_.size);
        temperature_ = P("T0", 0.616) * std::pow(wealth_, P("T0W", 0.249));
    } else if (!ascent_) {
        ascent_.emplace(*model_, kernel_);
        const double affordable = effort.left() / (1.3 * sweep_seconds());
        cool(static_cast<int>(P("BCOOL", 0.35) * affordable) + 1, run);
        if (!run.over && P("BCLIMB", 1)) climb(run);
        return quench(effort.left() / (1.3 * sweep_seconds()), run);
    } else {
        climb(run);
    }
    while (!run.over) {
        const int sweeps = static_cast<int>((rung_ == 0 ? P("N0", 107) : P("N", 97)) * std::pow(view_.size / 100.0, P("NP", 0.105)) * std::pow(wealth_, P("NW", 0.584))) + 2;
        const double affordable = effort.left() / (1.3 * sweep_seconds());
        if (affordable < sweeps * P("LAST", 6.19)) return quench(affordable, run);
        cool(sweeps, run);
        if (!run.over) climb(run);
    }
}

}  // namespace emvrp::bound
