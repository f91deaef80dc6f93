//! A monitor as bytes, and back.

use std::sync::Arc;

use crate::lower::{Program, Register};
use crate::runtime::{StateEdges, StateError, StateReader, StateWriter};
use crate::spec::Exprs;

use super::{Monitor, MonitorError, histograms};

/// The bytes of a section's tag and length.
const SECTION_HEAD: usize = 12;
const BINS: [u8; 4] = *b"BINS";

impl Monitor {
    /// The state, in the format that generated monitors use too.
    pub fn save(&self) -> Vec<u8> {
        self.save_with(&[])
    }

    /// The state with sections that other readers pass over.
    pub fn save_with(&self, extras: &[([u8; 4], Vec<u8>)]) -> Vec<u8> {
        let (program, counts) = (self.program(), self.whole_counts());
        let bins = self
            .histograms
            .sections(program, &[])
            .map(|content| (BINS, content));
        let of_periods = self
            .timed
            .periods
            .iter()
            .flat_map(|it| it.histogram_sections(program));
        let bins = Vec::from_iter(bins.chain(of_periods));
        let extras = bins.iter().chain(extras);
        let extra_len: usize = extras
            .clone()
            .map(|(_, content)| SECTION_HEAD + content.len())
            .sum::<usize>()
            + self.timed.extra_len(program);
        let mut bytes = vec![0; program.state_len() + extra_len];
        let edges = StateEdges {
            room: program.room(),
            first: self.edges.first,
            last: self.edges.last,
        };
        let mut writer = StateWriter::new(&mut bytes, &self.header, edges);
        writer.sums(&self.prepared.keys, |position| counts.tallies[position]);
        for (field, ends) in program.edge_fields.iter().zip(&self.edges.fields) {
            writer.field(
                &field.describe(),
                |i| ends.first[i],
                |i| ends.last[program.room() - 1 - i],
            );
        }
        for sampler in &self.samplers {
            let urns: Vec<_> = sampler
                .urns
                .iter()
                .map(|urn| urn.counters.as_slice())
                .collect();
            writer.sampler(
                program[sampler.register].key.fingerprint,
                sampler.generator,
                &urns,
            );
        }
        self.timed.write(&mut writer, &self.prepared, self.events());
        for (tag, content) in extras {
            writer.extra(tag, content);
        }
        assert_eq!(writer.finish(), Ok(program.state_len() + extra_len));
        bytes
    }

    /// Goes on from a state, which any spec that counted this program's means may have saved.
    pub fn restore(program: Arc<Program>, bytes: &[u8]) -> Result<Self, MonitorError> {
        Self::new(program).resumed(&mut StateReader::open(bytes)?)
    }

    /// A monitor of this one's program that goes on from a state.
    pub fn resumed(&self, reader: &mut StateReader<'_>) -> Result<Self, MonitorError> {
        let mut monitor = self.fresh(self.program().seed);
        monitor.read_sums(reader)?;
        let section = |name| reader.named_section(BINS, name);
        let ranks = histograms::read(self.program(), &monitor.tallies, section)?;
        monitor.histograms.add(&ranks);
        monitor.read_edges(reader)?;
        monitor.read_urns(reader)?;
        monitor.timed.read(reader, &self.prepared)?;
        if monitor
            .timed
            .periods
            .as_ref()
            .is_some_and(|periods| periods.first_times.len() != monitor.edges.first)
        {
            return Err(StateError::Damaged.into());
        }
        monitor.header = monitor.header.followed_by(&reader.header)?;
        Ok(monitor)
    }

    fn read_sums(&mut self, reader: &mut StateReader<'_>) -> Result<(), MonitorError> {
        let mut absent = Vec::new();
        for (tally, register) in self
            .tallies
            .iter_mut()
            .zip(&self.prepared.program.registers)
        {
            match reader.sums(&register.key)? {
                Some(saved) => *tally = saved,
                None => absent.push(register),
            }
        }
        if absent.is_empty() {
            return Ok(());
        }
        // Plain counts come with the means that the user wrote, and are named only if no mean is.
        let is_written =
            |register: &&Register| register.mean().is_none_or(|mean| mean.value != Exprs::TRUE);
        if absent.iter().any(is_written) {
            absent.retain(is_written);
        }
        let labels = absent.iter().map(|register| register.label.clone());
        Err(MonitorError::NeverCounted(labels.collect()))
    }

    fn read_edges(&mut self, reader: &StateReader<'_>) -> Result<(), StateError> {
        let program = &self.prepared.program;
        let StateEdges { room, first, last } = reader.edges(program.room())?;
        (self.edges.first, self.edges.last) = (first, last);
        for (field, ends) in program.edge_fields.iter().zip(&mut self.edges.fields) {
            for i in 0..first {
                ends.first[i] = reader.first(&field.describe(), i)?;
            }
            for i in 0..last {
                ends.last[room - 1 - i] = reader.last(&field.describe(), i)?;
            }
        }
        Ok(())
    }

    fn read_urns(&mut self, reader: &StateReader<'_>) -> Result<(), StateError> {
        for sampler in &mut self.samplers {
            let fingerprint = self.prepared.program[sampler.register].key.fingerprint;
            if let Some((generator, mut counters)) = reader.sampler(fingerprint)? {
                sampler.generator = generator;
                sampler
                    .urns
                    .iter_mut()
                    .try_for_each(|urn| counters.fill(urn))?;
                if !counters.0.is_empty() {
                    return Err(StateError::Damaged);
                }
            }
        }
        Ok(())
    }
}
