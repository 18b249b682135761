//! One search through the plans, against a fixed set of cuts.
//!
//! A cut is *high* while it is no lower than the best plan so far. Its *remedies* are the projects
//! that can still be bought against its damage. The search buys each remedy of one high cut in turn,
//! and bars it from the turns that follow.

use super::{Reply, Search};
use crate::network::Item;
use crate::solve::decomposition::cuts::Cut;
use crate::stop::{Stop, Stoppable};
use crate::study::{Plan, ProjectId, Study};

#[derive(Clone, Copy, PartialEq)]
enum Choice {
    Open,
    Bought,
    Barred,
}

pub(super) struct Walk<'a> {
    master: &'a Search<'a>,
    study: &'a Study,
    stop: &'a Stop,
    /// By project.
    choices: Vec<Choice>,
    /// By cut. A high one may be narrowed.
    replies: Vec<Reply>,
    /// The replies to the plans on the way here, each with its cut.
    trail: Vec<(usize, Reply)>,
    best: Plan,
    /// The highest cut at `best`.
    pub least: f64,
}

/// A plan on the way, and the projects of which any better one adds at least one.
struct Fork {
    projects: Vec<ProjectId>,
    taken: usize,
    /// What is left of the budget.
    money: f64,
    trail: usize,
}

impl<'a> Walk<'a> {
    pub(super) fn new(master: &'a Search<'a>, start: Plan, stop: &'a Stop) -> Stoppable<Self> {
        let study = master.evaluator.study();
        Ok(Self {
            master,
            study,
            stop,
            choices: vec![Choice::Open; study.hardening.projects().len()],
            replies: vec![Reply::default(); master.cuts.len()],
            trail: Vec::new(),
            least: master.highest(&start, stop)?,
            best: start,
        })
    }

    /// The best plan and its highest cut. None is looked for below `lower`.
    pub(super) fn run(mut self, lower: f64) -> Stoppable<(Plan, f64)> {
        let mut forks = vec![self.fork(None, self.study.spending_limit())?];
        while let Some(fork) = forks.last_mut().filter(|_| self.least > lower) {
            self.stop.check()?;
            for (cut, reply) in self.trail.drain(fork.trail..).rev() {
                self.replies[cut] = reply;
            }
            if let Some(last) = fork.projects[..fork.taken].last() {
                self.choices[last.index()] = Choice::Barred;
            }
            if let Some(&project) = fork.projects.get(fork.taken) {
                fork.taken += 1;
                self.choices[project.index()] = Choice::Bought;
                let money = fork.money - self.cost(project);
                forks.push(self.fork(Some(project), money)?);
            } else {
                fork.projects.iter().for_each(|id| self.choices[id.index()] = Choice::Open);
                forks.pop();
            }
        }
        Ok((self.best, self.least))
    }

    fn fork(&mut self, bought: Option<ProjectId>, money: f64) -> Stoppable<Fork> {
        let projects = self.visit(bought, money)?;
        Ok(Fork { projects, taken: 0, money, trail: self.trail.len() })
    }

    /// Judges the plan that has just `bought` a project, or the empty one. Returns the projects to
    /// go on with.
    pub(super) fn visit(
        &mut self,
        bought: Option<ProjectId>,
        money: f64,
    ) -> Stoppable<Vec<ProjectId>> {
        let is_moved = |reply: &Reply| bought.is_none_or(|id| reply.projects.contains(&id));
        let (moved, kept): (Vec<_>, Vec<_>) =
            (0..self.replies.len()).partition(|&cut| is_moved(&self.replies[cut]));
        // Most plans are ruled out before all of their sheds are known.
        if self.least_cost(&self.high(kept, money), money) > money {
            return Ok(Vec::new());
        }
        for index in moved {
            let cut = &self.master.cuts[index];
            let mut reply = self.master.reply(cut, |id| self.is(id, Choice::Bought), self.stop)?;
            if reply.value >= self.least {
                self.narrow(cut, &mut reply, money)?;
                if self.remedies(&reply, money).next().is_none() {
                    return Ok(Vec::new());
                }
            }
            self.trail.push((index, std::mem::replace(&mut self.replies[index], reply)));
        }
        let highest = self.replies.iter().map(|reply| reply.value).fold(0.0, f64::max);
        if highest < self.least {
            let projects = self.study.hardening.project_ids();
            self.best = projects.filter(|&id| self.is(id, Choice::Bought)).collect();
            self.least = highest;
        }
        let high = self.high(0..self.replies.len(), money);
        match high.first().filter(|_| self.least_cost(&high, money) <= money) {
            Some(&cut) => self.ranked_remedies(cut, money),
            None => Ok(Vec::new()),
        }
    }

    fn is(&self, project: ProjectId, choice: Choice) -> bool {
        self.choices[project.index()] == choice
    }

    fn cost(&self, project: ProjectId) -> f64 {
        self.study.hardening.projects()[project].cost
    }

    fn can_buy(&self, project: ProjectId, money: f64) -> bool {
        self.is(project, Choice::Open) && self.cost(project) <= money
    }

    fn remedies(&self, reply: &Reply, money: f64) -> impl Iterator<Item = ProjectId> + Clone {
        reply.projects.iter().copied().filter(move |&id| self.can_buy(id, money))
    }

    /// Those of `cuts` that are high: first by the fewest remedies, and then by the most kWh.
    pub(super) fn high(&self, cuts: impl IntoIterator<Item = usize>, money: f64) -> Vec<usize> {
        let high = cuts.into_iter().filter(|&cut| self.replies[cut].value >= self.least);
        let counted = |cut: usize| (self.remedies(&self.replies[cut], money).count(), cut);
        let mut high: Vec<_> = high.map(counted).collect();
        let value = |cut: usize| self.replies[cut].value;
        high.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| value(b.1).total_cmp(&value(a.1))));
        high.into_iter().map(|(_, cut)| cut).collect()
    }

    /// At least this much of `money` goes to lowering all of these `high` cuts, since those that
    /// have no remedy in common each need their own.
    pub(super) fn least_cost(&self, high: &[usize], money: f64) -> f64 {
        let (mut counted, mut cost) = (Vec::new(), 0.0);
        for remedies in high.iter().map(|&cut| self.remedies(&self.replies[cut], money)) {
            if cost <= money && remedies.clone().all(|id| !counted.contains(&id)) {
                cost += remedies.clone().map(|id| self.cost(id)).fold(f64::INFINITY, f64::min);
                counted.extend(remedies);
            }
        }
        cost
    }

    fn without(&self, items: &[Item], project: ProjectId) -> Vec<Item> {
        let mut items = items.to_vec();
        items.retain(|&item| self.study.project_of(item) != Some(project));
        items
    }

    /// Takes out of a high `reply`, from its end, each remedy without whose items it is still high.
    ///
    /// The items that are left stay selected until one is hardened, whatever joins them. So the cut
    /// stays at least that high, if more failures cannot lower it.
    fn narrow(&self, cut: &Cut, reply: &mut Reply, money: f64) -> Stoppable<()> {
        if !self.master.only_rises(cut) {
            return Ok(());
        }
        for place in (0..reply.projects.len()).rev() {
            if self.can_buy(reply.projects[place], money) {
                let rest = self.without(&reply.items, reply.projects[place]);
                let value = self.master.value(cut, &rest, self.stop)?;
                if value >= self.least {
                    (reply.items, reply.value) = (rest, value);
                    reply.projects.remove(place);
                }
            }
        }
        Ok(())
    }

    /// The remedies of a high cut, first those that take the most off its damage.
    fn ranked_remedies(&self, index: usize, money: f64) -> Stoppable<Vec<ProjectId>> {
        let (cut, mut reply) = (&self.master.cuts[index], self.replies[index].clone());
        let mut ranked = Vec::new();
        for id in self.remedies(&reply, money) {
            ranked.push((self.master.value(cut, &self.without(&reply.items, id), self.stop)?, id));
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        reply.projects = ranked.into_iter().map(|(_, id)| id).collect();
        self.narrow(cut, &mut reply, money)?;
        Ok(reply.projects)
    }
}
